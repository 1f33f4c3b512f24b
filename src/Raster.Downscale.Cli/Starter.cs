using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Cli;

/// <summary>What <c>init</c> writes: a small pipeline, its synthetic data, and the schema that editors complete it from.</summary>
internal static class Starter
{
    private const string Prefix = "starter/";

    /// <summary>Returns the pipeline's path. Nothing is written if any of the files is there already.</summary>
    public static string Write(string folder)
    {
        var assembly = typeof(Starter).Assembly;
        var files = assembly
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(name => Path.Combine(folder, name[Prefix.Length..].Replace('\\', '/')));
        var schema = Path.Combine(folder, "pipeline.schema.json");
        if (files.Keys.Order(StringComparer.Ordinal).Reverse().Append(schema).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new CallException(
                $"{taken} is there already, and 'init' overwrites nothing. Name a new folder, as in: downscale init first-maps"
            );
        }

        foreach (var (path, name) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using Stream source = assembly.GetManifestResourceStream(name)!,
                target = File.Create(path);
            source.CopyTo(target);
        }
        File.WriteAllText(schema, Pipeline.JsonSchema());
        return Path.Combine(folder, "pipeline.yaml");
    }
}
