using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Raster.Downscale.Formats.Yaml;

/// <summary>Reads one YAML document, keeping the location of every value and refusing one that would blow up in memory.</summary>
internal sealed class YamlReader
{
    public const int MostBytes = 1 << 20;

    private const int MostDepth = 32;
    private const int MostValues = 200_000;

    private readonly Parser _parser;
    private readonly Func<Mark, SourceLocation> _locationOf;
    private readonly Dictionary<AnchorName, (YamlValue Value, int Size, int Depth)> _anchors = [];
    private int _values;
    private int _deepest;

    private YamlReader(string text, Func<Mark, SourceLocation> locationOf)
    {
        _parser = new Parser(new StringReader(text));
        _locationOf = locationOf;
    }

    public static YamlValue ReadFile(string text, string file)
    {
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

        foreach (var (index, line) in text.Split('\n').Index())
            RefuseNoBreakSpaces(line, new SourceLocation(file, index + 1));
        return Read(text, mark => new SourceLocation(file, (int)mark.Line, (int)mark.Column));
    }

    /// <summary>Reads a value that was not written in a file; all of it gets the one location.</summary>
    public static YamlValue ReadValue(string text, SourceLocation location) => Read(text, _ => location);

    /// <summary>Text pasted from a web page has no-break spaces, which look like spaces but are not white space to YAML.</summary>
    private static void RefuseNoBreakSpaces(string line, SourceLocation location)
    {
        static bool IsPlainKey(ReadOnlySpan<char> text) => !text.ContainsAny(":\"'") && !text.Trim().Contains(' ');

        var colon = line.Split('#')[0].IndexOf(":\u00A0", StringComparison.Ordinal);
        if (colon > 0 && IsPlainKey(line.AsSpan(0, colon)))
        {
            throw (location with { Column = colon + 2 }).Error(
                "A no-break space follows this colon, as it often does in pasted text. Type a plain space in its place."
            );
        }

        var unindented = line.TrimStart(' ');
        if (unindented.StartsWith('\u00A0') && !string.IsNullOrWhiteSpace(unindented))
        {
            throw (location with { Column = line.Length - unindented.Length + 1 }).Error(
                "This line is indented with no-break spaces, as pasted text often is. Type plain spaces in their place."
            );
        }
    }

    private static YamlValue Read(string text, Func<Mark, SourceLocation> locationOf)
    {
        var reader = new YamlReader(text, locationOf);
        try
        {
            return reader.Document();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            // For a tab, the parser points at the start of the block that holds it.
            var tabbed = Array.FindIndex(text.Split('\n'), line => line.TrimStart(' ').StartsWith('\t') && line.Trim().Length > 0);
            if (tabbed >= 0 && error.Message.Contains("tab", StringComparison.Ordinal))
                throw locationOf(new Mark(0, tabbed + 1, 1)).Error("This is not valid YAML. Indent with spaces, not tabs.");

            var mark = (error as YamlException)?.Start ?? reader._parser.Current?.End ?? Mark.Empty;
            var cause = error is YamlException ? error.Message.TrimEnd('.') : "A bracket is not closed";
            var hint =
                cause.Contains("escape", StringComparison.Ordinal) || cause.Contains("hexadecimal", StringComparison.Ordinal)
                    ? "Write a Windows path with / between folders, or in single quotes."
                    : "Check the indentation and brackets, and put quotes around a value that holds any of { } [ ] , : # or starts with *.";
            throw locationOf(mark).Error($"This is not valid YAML. {cause}. {hint}");
        }
    }

    private YamlValue Document()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            return new YamlNothing(_locationOf(Mark.Empty));
        var value = Value(depth: 1);
        _parser.Consume<DocumentEnd>();
        if (_parser.Current is DocumentStart second)
            throw _locationOf(second.Start).Error("A second YAML document starts here. A pipeline is one document: remove the '---'.");
        return value;
    }

    private YamlValue Value(int depth)
    {
        var location = _locationOf(_parser.Current!.Start);
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var anchored))
                throw location.Error($"'*{alias.Value}' refers to no anchor above it. Put quotes around a value that starts with *.");
            Count(anchored.Size, depth + anchored.Depth, location);
            return anchored.Value;
        }

        var valuesBefore = _values;
        var node = _parser.Consume<NodeEvent>();
        Count(1, depth, location);
        YamlValue value = node switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new YamlNothing(location),
            Scalar { Style: ScalarStyle.Plain } scalar => new YamlScalar(scalar.Value, location),
            Scalar scalar => new YamlScalar(scalar.Value, location.Shifted(1)),
            SequenceStart => List(depth, location),
            _ => Map(depth, location),
        };
        if (!node.Anchor.IsEmpty)
            _anchors[node.Anchor] = (value, _values - valuesBefore, _deepest - depth);
        return value;
    }

    private YamlList List(int depth, SourceLocation location)
    {
        var items = new List<YamlValue>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(Value(depth + 1));
        return new YamlList(items, location);
    }

    private YamlMap Map(int depth, SourceLocation location)
    {
        var entries = new OrderedDictionary<string, (Text Key, YamlValue Value)>();
        var merged = new List<YamlValue>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var written = Value(depth + 1);
            if (written is not YamlScalar name)
                throw written.Location.Error("Expected a name before the colon.");
            var key = new Text(name.Value, name.Location);
            var value = Value(depth + 1);
            if (key.Value == "<<")
            {
                merged.AddRange(value is YamlList list ? list.Items : [value]);
            }
            else if (!entries.TryAdd(key.Value, (key, value)))
            {
                throw key.Location.Error(
                    $"'{key}' is given twice; it is also on line {entries[key.Value].Key.Location.Line}. Keep one of the two."
                );
            }
        }

        foreach (var source in merged)
        {
            if (source is not YamlMap map)
                throw source.Location.Error("Only keys with values can be merged with '<<'.");
            foreach (var entry in map.Entries)
                entries.TryAdd(entry.Key.Value, entry);
        }
        return new YamlMap([.. entries.Values], location);
    }

    private void Count(int values, int depth, SourceLocation location)
    {
        _values += values;
        _deepest = Math.Max(_deepest, depth);
        if (_values > MostValues || depth > MostDepth)
        {
            throw location.Error(
                $"A pipeline may hold {Words.Number(MostValues)} values, {MostDepth} levels deep, counting what its aliases stand for."
            );
        }
    }
}
