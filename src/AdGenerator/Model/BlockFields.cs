namespace AdGenerator.Model;

/// <summary>The names of the fields in which a block keeps what is not on the tape.</summary>
internal sealed class BlockFields
{
    public BlockFields(Signature signature)
    {
        var names = new Identifiers(signature.Parameters.Select(parameter => parameter.Name));
        Instance = names.New("_instance");
        Constants = signature.Parameters
            .Where(parameter => parameter.IsInput && !parameter.Type.IsActive)
            .ToDictionary(parameter => parameter.Name, parameter => names.New("_" + parameter.Name));
    }

    /// <summary>Holds the receiver of an instance method.</summary>
    public string Instance { get; }

    /// <summary>By parameter name, holds each passive input.</summary>
    public Dictionary<string, string> Constants { get; }

    public IEnumerable<string> All => Constants.Values.Append(Instance);
}
