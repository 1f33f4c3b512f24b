using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines;

/// <summary>One run or check of a pipeline, from its settings to its outputs.</summary>
internal sealed class Execution : IDisposable
{
    private readonly Pipeline _pipeline;
    private readonly string _folder;
    private readonly PipelineSettings _settings;
    private readonly string _outputPath;
    private readonly Workspace _workspace;
    private readonly Catalog _catalog;
    private readonly ProblemList _problems = new();
    private readonly List<StepSummary> _summaries = [];
    private readonly List<ZoneOutcome> _zones = [];

    public Execution(Pipeline pipeline, RunOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads);
        (_pipeline, _folder) = (pipeline, Path.GetDirectoryName(pipeline.File.FullPath)!);
        _settings = SettingsBinder.BindRoot<PipelineSettings>(pipeline.Root, _problems);
        if (_settings.Version != 1)
        {
            throw _settings
                .PlaceOf("version")
                .Error($"This program reads pipelines of version 1, not {_settings.Version}. Correct it, or get a newer release.");
        }

        // With a whole section misspelt, everything that refers to it would look wrong too.
        if (pipeline.Root.Entries.Any(entry => entry.Value is YamlMap && !_settings.Given.ContainsKey(entry.Key.Value)))
            _problems.ThrowIfAny();
        var data = _settings.Data is null ? _folder : InputFiles.Resolve(_settings.Data, _folder);
        if (!Directory.Exists(data))
        {
            _problems.Add(_settings.Data!.Place, $"The data folder {data} does not exist. Name yours here, or with --set data=FOLDER.");
            _problems.ThrowIfAny();
        }

        _outputPath =
            options.OutputDirectory is { } chosen ? Path.GetFullPath(chosen)
            : _settings.Output.Directory is { } directory ? InputFiles.Resolve(directory, _folder)
            : Path.Combine(_folder, "out", Path.GetFileNameWithoutExtension(pipeline.File.FullPath));
        _workspace = new Workspace(new InputFiles(data), new Workers(options.Threads, cancellation), options.Progress);
        _catalog = new Catalog(_workspace);
    }

    public RunResult Check()
    {
        var (steps, _, _) = Plan();
        foreach (var step in steps)
            _problems.Try(() => Record(step, step.Check()));
        if (_catalog.HasGrid)
        {
            _problems.Try(_catalog.Rasters.ReadAll);
            _catalog.Rasters.NoteFindings();
        }
        _problems.ThrowIfAny();
        return Result([]);
    }

    public RunResult Run()
    {
        var (steps, files, output) = Plan();
        _problems.ThrowIfAny();
        var solved = steps.TrueForAll(step => Record(step, step.Run()));
        if (_catalog.HasGrid)
            _catalog.Rasters.NoteFindings();
        if (!solved)
            return Result([]);

        if (output.Outdated() is { Count: > 0 } outdated)
        {
            _workspace.Notes.Add(
                "output",
                $"removed {Words.Count(outdated.Count, "file")} of the previous run that this one does not write: "
                    + $"{Words.List(outdated, 4)}."
            );
        }

        string[] inputs = [.. _workspace.Files.Used];
        var record = new RunRecord
        {
            Gdal = GdalLibrary.Version,
            Title = _settings.Title?.Value,
            Pipeline = InputRecord.Of(_pipeline.File.FullPath, _folder),
            Overrides = _pipeline.AppliedOverrides,
            Grid = _catalog.HasGrid ? GridRecord.Of(_catalog.Territory.Grid) : null,
            Inputs = _workspace.Workers.Map(inputs.Length, index => InputRecord.Of(inputs[index], _workspace.Files.Folder)),
            Files = [.. files.Select(file => file.Name)],
            Notes = _workspace.Notes.All,
            Zones = _zones,
        };
        output.Replace(record, _workspace.Stages);
        return Result([.. record.Files, RunRecord.FileName]);
    }

    public void Dispose() => _workspace.Dispose();

    private (List<Step> Steps, List<OutputFile> Files, OutputFolder Output) Plan()
    {
        var steps = new Planner(_settings, _catalog, _problems).Plan();
        var files = steps.SelectMany(step => OutputFile.Of(step, _settings.Output.Formats, _workspace.Notes)).ToList();
        var output = new OutputFolder(_outputPath, files, [.. _workspace.Files.Used, _pipeline.File.FullPath]);
        _problems.Try(output.RefuseClashes);
        return (steps, files, output);
    }

    /// <summary>Returns whether every zone of the step was solved.</summary>
    private bool Record(Step step, StepReport report)
    {
        if (report.Summary.Count > 0)
            _summaries.Add(new StepSummary(step.Name, report.Summary));
        _zones.AddRange(report.Zones);
        return report.Zones.All(zone => zone.Status != ZoneStatus.Failed);
    }

    private RunResult Result(IReadOnlyList<string> files) => new(_outputPath, files, _summaries, _zones, _workspace.Notes.All);
}
