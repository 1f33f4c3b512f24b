using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>
/// The folder of stored results, with a file for each step and partition. Safe on any thread, and for several shards at
/// once.
/// </summary>
internal sealed class PartitionStore(string outputFolder, MemoryBudget memory, Notes notes) : IDisposable
{
    private const string Extension = ".part";

    // Results are read from their files, but a process may hold only so many open.
    private const int MostOpenFiles = 900;

    private readonly string _folder = Directory.CreateDirectory(Path.Combine(outputFolder, OutputFolder.StoreName)).FullName;
    private readonly List<PageFile> _open = [];

    /// <summary>Ids may hold anything, and may differ by case alone, so a short hash keeps their files apart.</summary>
    public static string NameOf(string step, Part part) =>
        part.IsWhole ? step : $"{step}.{string.Concat(part.Id.Where(char.IsAsciiLetterOrDigit).Take(40))}-{Digest.Of([part.Id])[..10]}";

    /// <summary>
    /// What is stored under a name, if <paramref name="isCurrent"/> accepts it. It is then given to the step, if there is
    /// one.
    /// </summary>
    public StoredResult? Load(string name, Func<StoredResult, bool> isCurrent, Step? step, Part part)
    {
        (PageFile File, StoredResult Index)? found;
        try
        {
            found = SealedFile.Open<StoredResult>(PathOf(name));
        }
        catch (InvalidDataException error)
        {
            notes.Add("partitions", $"{OutputFolder.StoreName}/{name}{Extension} {error.Message}, and was not used.");
            return null;
        }
        if (found is not var (file, stored))
            return null;

        var isUsed = false;
        try
        {
            isUsed = isCurrent(stored);
        }
        finally
        {
            if (!isUsed)
                file.Dispose();
        }
        return isUsed ? Hand(stored, file, step, part) : null;
    }

    /// <summary>
    /// Stores a result with the step's values, which from then on are read from the file, as they would be in a later run.
    /// </summary>
    public StoredResult Save(string name, StoredResult result, Step? step, Part part)
    {
        var (file, stored) = SealedFile.Write(PathOf(name), file =>
            step is null || result.HasFailed() ? result : WithValues(result, step, part, file)
        );
        if (step is not null)
            Clear(step, part);
        return Hand(stored, file, step, part);
    }

    /// <summary>Takes a part's values out of a step's layers.</summary>
    public void Clear(Step step, Part part)
    {
        var released = new HashSet<PieceValues>();
        foreach (var (layer, k, zone) in LayersOf(step).SelectMany(layer => Slots(layer, part)))
        {
            if (layer.ValuesOf(k, zone) is { } values && released.Add(values))
                memory.Release(values);
            layer.ValuesOf(k, zone) = null;
        }
    }

    /// <summary>Waits until no other shard is working on this name.</summary>
    public IDisposable Turn(string name, Workers workers) => FileLock.Wait(Path.Combine(_folder, name + ".lock"), workers.ThrowIfCancelled);

    /// <summary>
    /// Deletes the drafts of runs that were killed, and the results of steps and zones that are gone. No other run may be at
    /// work.
    /// </summary>
    public void Sweep(IEnumerable<string>? wanted)
    {
        var kept = wanted?.Select(PathOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var path in Directory.GetFiles(_folder))
        {
            if (
                Path.GetExtension(path) is SealedFile.DraftSuffix or ".lock"
                || (Path.GetExtension(path) is Extension && kept?.Contains(path) == false)
            )
            {
                File.Delete(path);
            }
        }
    }

    public void Dispose() => _open.ForEach(file => file.Dispose());

    private static IEnumerable<LayerResult> LayersOf(Step step) => step.Layers.Concat(step.Exports);

    private static IEnumerable<(LayerResult Layer, int Combination, int Zone)> Slots(LayerResult layer, Part part)
    {
        var zones = part.ZonesOf(layer.Level);
        return Enumerable.Range(0, layer.Keys.Count).SelectMany(k => zones.Select(zone => (layer, k, zone)));
    }

    private static StoredResult WithValues(StoredResult result, Step step, Part part, PageFile file)
    {
        var (places, pages) = (new Dictionary<PieceValues, int>(), new List<long[]>());
        int PlaceOf(PieceValues? values)
        {
            if (values is not null && places.TryAdd(values, pages.Count))
                pages.Add(values.CopyTo(file) is { IsPlainlyZero: false } copy ? copy.Addresses : []);
            return values is null ? -1 : places[values];
        }

        return result with
        {
            Layers =
            [
                .. LayersOf(step)
                    .Select(layer => Slots(layer, part).Select(slot => PlaceOf(layer.ValuesOf(slot.Combination, slot.Zone))).ToArray()),
            ],
            Pages = pages,
            Tables = step.Tables.ConvertAll(table => table.Values),
            Sheets = step.Sheets.ConvertAll(sheet => sheet.Rows.Select(row => new OutputRow([.. row.Labels], [.. row.Numbers])).ToArray()),
        };
    }

    private string PathOf(string name) => Path.Combine(_folder, name + Extension);

    private StoredResult Hand(StoredResult stored, PageFile file, Step? step, Part part)
    {
        bool staysOpen;
        lock (_open)
        {
            if (staysOpen = step is not null && stored.Pages.Count > 0 && _open.Count < MostOpenFiles)
                _open.Add(file);
        }
        using var closing = staysOpen ? null : file;
        if (step is null)
            return stored;

        var values = new PieceValues?[stored.Pages.Count];
        foreach (var (layer, places) in LayersOf(step).Zip(stored.Layers))
        {
            foreach (var ((_, k, zone), place) in Slots(layer, part).Zip(places).Where(slot => slot.Second >= 0))
            {
                var count = layer.Level.Pieces.Zones[zone].Count;
                layer.ValuesOf(k, zone) = values[place] ??=
                    stored.Pages[place] is not [_, ..] addresses ? new PieceValues(count, null)
                    : staysOpen ? new PieceValues(count, file, addresses)
                    : memory.Spill(new PieceValues(count, file, addresses));
            }
        }
        foreach (var (to, from) in step.Tables.Zip(stored.Tables).SelectMany(table => table.First.Values.Zip(table.Second)))
            from.CopyTo(to, 0);
        foreach (var (sheet, rows) in step.Sheets.Zip(stored.Sheets))
        {
            sheet.Rows.Clear();
            sheet.Rows.AddRange(rows);
        }
        return stored with { Layers = [], Pages = [], Tables = [], Sheets = [] };
    }
}
