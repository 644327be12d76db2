using System.Numerics;

namespace AdGen.Mpi;

/// <summary>The patterns of messages. Sums follow a fixed tree, so threads and every MPI give the same bits.</summary>
internal static class Collectives
{
    extension(Links links)
    {
        /// <summary>The sum on the root, and a part of it elsewhere. The first failure goes along.</summary>
        public (double[] Values, string? Failure) SumTo(int root, double[] values, string? failure = null)
        {
            int place = links.PlaceFrom(root);
            for (int reach = 1; reach < links.Size && (place & reach) == 0; reach *= 2)
            {
                if (place + reach < links.Size && links.Receive((links.Rank + reach) % links.Size) is var part)
                    (values, failure) = (Flat.Plus(values, 1, part.Values), failure ?? part.Failure);
            }
            if (place > 0)
                links.Send(links.Parent(place), values, failure);
            return (values, failure);
        }

        public (double[] Values, string? Failure) SpreadFrom(int root, double[] values, string? failure = null)
        {
            int place = links.PlaceFrom(root);
            if (place > 0 && links.Receive(links.Parent(place)) is var message)
                (values, failure) = (message.Values, message.Failure);
            for (int reach = (place > 0 ? place & -place : (int)BitOperations.RoundUpToPowerOf2((uint)links.Size)) / 2; reach > 0; reach /= 2)
            {
                if (place + reach < links.Size)
                    links.Send((links.Rank + reach) % links.Size, values, failure);
            }
            return (values, failure);
        }

        public (double[] Values, string? Failure) SumToAll(double[] values, string? failure = null)
        {
            (values, failure) = links.SumTo(0, values, failure);
            return links.SpreadFrom(0, values, failure);
        }

        public double[][] Swap(int[] receivers, double[][] values, int[] senders)
        {
            for (int i = 0; i < receivers.Length; i++)
                links.Send(receivers[i], values[i]);
            return Array.ConvertAll(senders, sender => links.Receive(sender, hasSentAll: true).Values);
        }

        private int PlaceFrom(int root) => (links.Rank - root + links.Size) % links.Size;

        private int Parent(int place) => (links.Rank - (place & -place) + links.Size) % links.Size;
    }
}
