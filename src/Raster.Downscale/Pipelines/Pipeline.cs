using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Pipelines;

/// <summary>A pipeline file, ready to be checked or run any number of times.</summary>
public sealed class Pipeline
{
    private Pipeline(InputFile file, string text, YamlMap root, IReadOnlyList<string> overrides) =>
        (File, Text, Root, AppliedOverrides) = (file, text, root, overrides);

    /// <summary>Whether the pipeline names a zone level to be partitioned by.</summary>
    public bool IsPartitioned => Root["partition"] is YamlScalar;

    internal InputFile File { get; }

    internal string Text { get; }

    internal YamlMap Root { get; }

    internal IReadOnlyList<string> AppliedOverrides { get; }

    /// <summary>Reads the YAML. Its keys and inputs are looked at by <see cref="Check"/> and <see cref="Run"/>.</summary>
    /// <param name="path">The pipeline file.</param>
    /// <param name="overrides">Settings to change, each as in <c>tables.harvested.where.year=2023</c>.</param>
    /// <exception cref="PipelineException">The file is missing or is not YAML, or an override is malformed.</exception>
    public static Pipeline Load(string path, params IEnumerable<string> overrides)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (!System.IO.File.Exists(path))
        {
            throw new SourceLocation(path).Error(
                Directory.Exists(path) ? "This is a folder. Name the pipeline file in it." : "There is no such pipeline file."
            );
        }

        var full = Path.GetFullPath(path);
        var name = InputFile.NameOf(full);
        var file = new InputFile(full, "The file", new SourceLocation(name));
        var text = TextFile.ReadAll(file, YamlReader.MostBytes);
        var root =
            YamlReader.ReadFile(text, name) as YamlMap
            ?? throw file.Error("is not a pipeline, which has keys such as grid, zones, tables and steps.");
        string[] all = [.. overrides];
        return new Pipeline(file, text, all.Aggregate(root, Overrides.Apply), all);
    }

    /// <summary>The JSON Schema of pipeline files, from which editors complete and check them.</summary>
    public static string JsonSchema() => PipelineSchema.Write();

    /// <summary>Reads every input and tells which zones cannot hold their totals, without solving or writing anything.</summary>
    /// <exception cref="PipelineException">With every problem found.</exception>
    public RunResult Check(RunOptions? options = null, CancellationToken cancellation = default)
    {
        using var execution = new Execution(this, options ?? new RunOptions(), cancellation);
        return execution.Check();
    }

    /// <summary>Runs the steps in order and replaces the outputs, if every zone is solved or only some partitions failed.</summary>
    /// <exception cref="PipelineException">The pipeline or an input is wrong, or the outputs cannot be written.</exception>
    public RunResult Run(RunOptions? options = null, CancellationToken cancellation = default)
    {
        using var execution = new Execution(this, options ?? new RunOptions(), cancellation);
        return execution.Run(isMerge: false);
    }

    /// <summary>Writes the outputs from the partitions that shards have stored, and runs the steps that need all of them.</summary>
    /// <exception cref="PipelineException">As for <see cref="Run"/>, or a partition has no stored result from these inputs.</exception>
    public RunResult Merge(RunOptions? options = null, CancellationToken cancellation = default)
    {
        using var execution = new Execution(this, options ?? new RunOptions(), cancellation);
        return execution.Run(isMerge: true);
    }

    /// <summary>Lists the partitions, and finds the problems that show without reading a raster's cells.</summary>
    /// <exception cref="PipelineException">With every problem found, or because the pipeline is not partitioned.</exception>
    public RunResult ListPartitions(RunOptions? options = null, CancellationToken cancellation = default)
    {
        using var execution = new Execution(this, options ?? new RunOptions(), cancellation);
        return execution.ListPartitions();
    }
}
