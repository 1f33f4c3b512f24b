using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>The settings that <c>inspect</c> suggests for a table, as they are worked out, and what it could not tell.</summary>
internal sealed class TableGuess(string path)
{
    private static readonly string[] Order =
    [
        "path",
        "sheet",
        "layer",
        "encoding",
        "decimal",
        "x",
        "y",
        "crs",
        "zones",
        "# zones",
        "id",
        "by",
        "value",
        "across",
        "where",
        "except",
        "sum",
        "missing",
        "unmatched",
        "kind",
        "unit",
        "# unit",
    ];

    private readonly Dictionary<string, string> _values = new() { ["path"] = YamlText.Quote(path) };
    private readonly Dictionary<string, List<string>> _remarks = [];
    private readonly Dictionary<string, List<string>> _lists = [];
    private readonly Dictionary<string, OrderedDictionary<string, List<string>>> _filters = [];

    public List<string> Doubts { get; } = [];

    public (string Key, string? Value, string? Remark)[] Entries =>
        [
            .. Order.Select(key =>
                (key, _values.GetValueOrDefault(key), _remarks.TryGetValue(key, out var own) ? string.Join("; ", own) : null)
            ),
        ];

    public bool Has(string key) => _values.ContainsKey(key);

    /// <summary>The value is YAML already.</summary>
    public void Set(string key, string value, string? remark = null)
    {
        _values[key] = value;
        if (remark is null)
            return;
        _remarks.TryAdd(key, []);
        if (!_remarks[key].Contains(remark))
            _remarks[key].Add(remark);
    }

    /// <summary>Adds to a list, such as 'by'.</summary>
    public void Add(string key, string item, string? remark = null)
    {
        _lists.TryAdd(key, []);
        _lists[key].Add(item);
        Set(key, YamlText.List(_lists[key]), remark);
    }

    /// <summary>Adds to 'where' or 'except'.</summary>
    public void Filter(string key, string column, string value, string? remark = null)
    {
        _filters.TryAdd(key, []);
        _filters[key].TryAdd(column, []);
        _filters[key][column].Add(value);
        Set(key, YamlText.Map(_filters[key].Select(entry => (entry.Key, (IReadOnlyList<string>)entry.Value))), remark);
    }

    /// <summary>Reads the very text that the user is given.</summary>
    public TableSettings ToSettings()
    {
        var lines = Entries.Where(entry => entry.Value is not null).Select(entry => $"{entry.Key}: {entry.Value}");
        return SettingsBinder.Bind<TableSettings>(YamlReader.ReadFile(string.Join('\n', lines), "these settings"), "table");
    }
}
