using System.Globalization;
using AdGen.Benchmarks;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

switch (args)
{
    case ["gradients", .. string[] names]:
        GeneratedGradient.Run(names);
        return;
    case ["ranks"]:
        SplitGradient.Run();
        return;
    case ["checkpointing"]:
        CheckpointedGradient.RunAll();
        return;
    case ["checkpointing", string form, string steps, string size]:
        CheckpointedGradient.Run(form, int.Parse(steps, CultureInfo.InvariantCulture), int.Parse(size, CultureInfo.InvariantCulture));
        return;
}

// In one process, so that a baseline and what is compared with it meet the same machine.
IConfig config = DefaultConfig.Instance
    .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(6).WithIterationCount(12))
    .AddDiagnoser(MemoryDiagnoser.Default);
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args.Length == 0 ? ["--filter", "*"] : args, config);
