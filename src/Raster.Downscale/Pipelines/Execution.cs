using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Pipelines.Partitions;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Pipelines;

/// <summary>One run or check of a pipeline, from its settings to its outputs.</summary>
internal sealed class Execution : IDisposable
{
    private const string ScratchVariable = "DOWNSCALE_SCRATCH";

    private readonly Pipeline _pipeline;
    private readonly string _folder;
    private readonly PipelineSettings _settings;
    private readonly RunOptions _options;
    private readonly string _outputPath;
    private readonly Workspace _workspace;

    private readonly ProblemList _problems = new();
    private readonly List<StepSummary> _summaries = [];
    private readonly List<ZoneOutcome> _zones = [];
    private List<PartitionOutcome>? _partitions;

    public Execution(Pipeline pipeline, RunOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Memory ?? 1);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Shard?.Number ?? 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Shard?.Number ?? 1, options.Shard?.Count ?? 1);
        (_pipeline, _options, _folder) = (pipeline, options, Path.GetDirectoryName(pipeline.File.FullPath)!);
        _settings = SettingsBinder.BindRoot<PipelineSettings>(pipeline.Root, _problems);
        if (_settings.Version != 1)
        {
            throw _settings
                .LocationOf("version")
                .Error($"This program reads pipelines of version 1, not {_settings.Version}. Correct it, or get a newer release.");
        }

        // With a whole section misspelt, everything that refers to it would look wrong too.
        if (pipeline.Root.Entries.Any(entry => entry.Value is YamlMap && !_settings.Given.ContainsKey(entry.Key.Value)))
            _problems.ThrowIfAny();
        var data = _settings.Data is null ? _folder : InputFiles.Resolve(_settings.Data, _folder);
        if (!Directory.Exists(data))
        {
            _problems.Add(_settings.Data!.Location, $"The data folder {data} does not exist. Name yours here, or with --set data=FOLDER.");
            _problems.ThrowIfAny();
        }

        _outputPath =
            options.OutputDirectory is { } chosen ? Path.GetFullPath(chosen)
            : _settings.Output.Directory is { } directory ? InputFiles.Resolve(directory, _folder)
            : Path.Combine(_folder, "out", Path.GetFileNameWithoutExtension(pipeline.File.FullPath));
        _workspace = new Workspace(
            data,
            new Workers(options.Threads, cancellation),
            options.Memory ?? MemoryBudget.Usual(Environment.GetEnvironmentVariable),
            options.Progress
        );
    }

    public RunResult Check()
    {
        var plan = Prepare().Plan;
        SettleMemory(Path.GetTempPath());
        foreach (var step in plan.Steps)
            _problems.Try(() => Record(step, step.Check()));
        if (plan.Grid.Exists)
        {
            _problems.Try(plan.Grid.Rasters.ReadAll);
            plan.Grid.Rasters.NoteFindings();
        }

        // A result cannot be returned beside problems, so the zones that will not fit join them.
        foreach (var zone in _zones.Where(zone => _problems.Any && zone.Status == ZoneStatus.Failed))
            _problems.Add(_settings.Steps.Find(step => step.Name.Value == zone.Step).Name.Location, zone.Message!);
        _problems.ThrowIfAny();
        if (_options.ListQuantities)
            _summaries.Insert(0, QuantityListing.Of(plan, _workspace));
        return Result([]);
    }

    public RunResult ListPartitions()
    {
        var plan = Prepare().Plan;
        _problems.ThrowIfAny();
        var selection = Select(plan, isMerge: false) ?? throw NotPartitioned("Shards need");
        _partitions = [.. selection.Parts.Where(selection.Includes).Select(part => new PartitionOutcome(part.Id, PartitionStatus.NotRun))];
        return Result([]);
    }

    public RunResult Run(bool isMerge)
    {
        var job = Prepare();
        _problems.ThrowIfAny();
        var selection = Select(job.Plan, isMerge);
        if (selection is null)
            RefuseOptionsOfPartitions(isMerge);

        var isShard = selection is { IsShard: true };
        using var folderLock = OutputFolder.Lock(_outputPath, isShared: isShard);
        if (!isShard)
            job.Output.Recover();
        SettleMemory(_outputPath);
        return selection is null ? RunWhole(job) : RunPartitions(job, selection);
    }

    public void Dispose() => _workspace.Dispose();

    private Job Prepare()
    {
        var plan = new Planner(_settings, _workspace, _problems).Plan();
        var report = new ReportContent(plan.Steps, _settings.Output.Report);
        var files = plan.Steps.SelectMany(step => OutputFile.Of(step, _settings.Output.Formats, report, _workspace.Notes)).ToList();
        var output = new OutputFolder(_outputPath, files, _settings.Output.Report, [.. _workspace.Files.Used, _pipeline.File.FullPath]);
        _problems.Try(output.RefuseClashes);
        return new Job(plan, report, output);
    }

    /// <summary>Null unless the pipeline is partitioned.</summary>
    private Selection? Select(Plan plan, bool isMerge) =>
        plan.Grid.Partitions is { } map ? new Selection(map, _settings.LocationOf("partition"), _options, isMerge) : null;

    private void RefuseOptionsOfPartitions(bool isMerge)
    {
        if (isMerge)
            throw NotPartitioned("'merge' needs");
        if (_options.Shard is not null)
            throw NotPartitioned("--shard needs");
        if (_options.Only.Count > 0)
            throw NotPartitioned("--only needs");
    }

    private PipelineException NotPartitioned(string whoNeeds) =>
        _settings.Location.Error($"{whoNeeds} a pipeline with a partition. Name a zone level at its top, as in partition: country.");

    private void SettleMemory(string folder)
    {
        var chosen = Environment.GetEnvironmentVariable(ScratchVariable);
        if (!string.IsNullOrEmpty(chosen) && !Directory.Exists(chosen))
        {
            throw new SourceLocation(ScratchVariable).Error(
                $"There is no folder {chosen} for scratch files. Make it, or unset the variable."
            );
        }
        _workspace.Memory.ScratchFolder = string.IsNullOrEmpty(chosen) ? folder : chosen;
        _workspace.Memory.Settle();
    }

    private OrderedDictionary<string, InputRecord> HashInputs()
    {
        string[] paths = [.. _workspace.Files.Used];
        return new(
            paths.Zip(
                _workspace.Workers.Map(paths.Length, index => InputRecord.Of(paths[index], _workspace.Files.Folder)),
                KeyValuePair.Create
            )
        );
    }

    private RunResult RunWhole(Job job)
    {
        var isSolved = job.Plan.Steps.TrueForAll(RunWhole);
        if (job.Plan.Grid.Exists)
            job.Plan.Grid.Rasters.NoteFindings();
        return isSolved ? Write(job, HashInputs(), keepsFiles: false) : Result([]);
    }

    private bool RunWhole(Step step)
    {
        var report = step.Run(Part.Whole);
        step.Tables.ForEach(table => table.UpdateCopies());
        return Record(step, report);
    }

    private RunResult RunPartitions(Job job, Selection selection)
    {
        var inputs = HashInputs();
        using var store = new PartitionStore(_outputPath, _workspace.Memory, _workspace.Notes);
        if (!selection.IsShard)
            store.Sweep(wanted: null);

        var fingerprints = new Fingerprints(_settings, job.Plan, _workspace, inputs);
        var run = new PartitionedRun(job.Plan.Steps, selection, fingerprints, store, _workspace);
        var isWritten = run.Run() && !selection.IsShard;

        var report = new PartitionReport(run, selection, _workspace.Notes, isWritten);
        foreach (var scheduled in run.Schedule.Where(run.Attempts.ContainsKey))
            Record(scheduled.Step, report.Of(scheduled));
        _partitions = report.Partitions();
        _summaries.Add(report.Summary(_partitions));
        if (!isWritten)
            return Result([]);

        var merge = new Merge(run, fingerprints, store, job.Plan.Grid.Rasters, _workspace.Notes);
        merge.NoteFindings(selection);
        var result = Write(job, inputs, keepsFiles: !selection.IsForced && merge.IsWritten(job.Output));
        merge.Remember(job.Output);
        return result;
    }

    private RunResult Write(Job job, OrderedDictionary<string, InputRecord> inputs, bool keepsFiles)
    {
        var (plan, report, output) = job;
        if (output.Outdated() is { Count: > 0 } outdated)
        {
            _workspace.Notes.Add(
                "output",
                $"removed {Words.Count(outdated.Count, "file")} of the previous run that this one does not write: "
                    + $"{Words.List(outdated, 4)}."
            );
        }

        var record = new RunRecord
        {
            Gdal = GdalLibrary.Version,
            Title = _settings.Title?.Value,
            Pipeline = InputRecord.Of(_pipeline.File.FullPath, _folder),
            Overrides = _pipeline.AppliedOverrides,
            Grid = plan.Grid.Exists ? GridRecord.Of(plan.Grid.Domain.Grid) : null,
            Inputs = inputs.Values,
            Files = output.Files,
            Notes = _workspace.Notes.All,
            Partitions = _partitions,
            Zones = _zones,
        };
        void WriteReport(string path)
        {
            _workspace.Progress.Begin("report");
            var content = keepsFiles
                ? ReportPage.ContentOf(Path.Combine(_outputPath, ReportPage.FileName))
                : ReportPage.Serialise(report.Gather(plan.Symbols.Levels.Sound, _workspace.Workers));
            new ReportPage(record, _summaries.ConvertAll(step => (step.Step, step.Lines)), _pipeline.Text, report).Write(path, content);
        }

        output.Replace(record, WriteReport, _workspace, keepsFiles);
        return Result([.. record.Files, RunRecord.FileName]) with { IsUnchanged = keepsFiles };
    }

    /// <summary>Returns whether every zone of the step was solved.</summary>
    private bool Record(Step step, StepReport report)
    {
        if (report.Summary.Count > 0)
            _summaries.Add(new StepSummary(step.Name, report.Summary));
        _zones.AddRange(report.Zones);
        return report.Zones.All(zone => zone.Status != ZoneStatus.Failed);
    }

    private RunResult Result(IReadOnlyList<string> files) =>
        new(_outputPath, files, _summaries, _zones, [.. _workspace.Notes.All.Select(note => note.ToString())])
        {
            Partitions = _partitions ?? [],
        };

    /// <summary>A plan, and where its results will go.</summary>
    private sealed record Job(Plan Plan, ReportContent Report, OutputFolder Output);
}
