using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Reads a long or wide table, and matches its rows to zones and keys.</summary>
internal sealed class TableReader
{
    private const int MostProblemsOfAKind = 10;
    private const double MostValues = 200e6;

    private readonly string _name;
    private readonly TableSettings _settings;
    private readonly Notes _notes;
    private readonly TextTable _text;
    private readonly TableColumns _columns;
    private readonly List<TextRow> _rows;
    private readonly string[] _keyNames;
    private readonly ProblemList _problems;

    private TableReader(string name, TableSettings settings, InputFile file, Workspace workspace, ProblemList problems)
    {
        (_name, _settings, _notes, _problems) = (name, settings, workspace.Notes, problems);
        if ((settings.Value is null) == (settings.Across is null))
        {
            throw settings.Location.Error(
                $"'{name}' needs either 'value', the column of numbers, or 'across', for one column per crop, but not both."
            );
        }

        if (settings.Crs is not null)
            throw settings.Crs.Location.Error("'crs' belongs to a table of points, which also has 'x' and 'y'.");
        if (settings.Zones is not null && settings.Id is null)
            throw settings.Location.Error($"'{name}' needs 'id', the column that names each row's {settings.Zones}.");

        Text[] keys = [.. TableColumns.RowKeys(settings), .. settings.Across is null ? [] : new[] { settings.Across }];
        _keyNames = Array.ConvertAll(keys, key => key.Value);

        var expected = TableColumns
            .RowKeys(settings)
            .Append(settings.Id)
            .Append(settings.Value)
            .OfType<Text>()
            .Select(column => column.Value)
            .ToList();
        _text = new TableFile(file, expected, Note).Read(settings.Encoding, settings.Sheet);

        _columns = TableColumns.Find(settings, _text, Note);
        _text.CheckShape(_problems, Note);

        _rows = _text.Rows.FindAll(row => _columns.Filter.Keeps(column => row[column]));
        _problems.Try(() => _columns.Filter.RefuseUnmetValues(_text.File.Name));
        KeyCells.RefuseEmpty(_text, _rows, _columns.By.Prepend(_columns.Id).Where(column => column >= 0), _problems);
        if (_rows.Count > 0)
            return;
        _problems.ThrowIfAny();
        throw _text.File.Error(settings.Where is null ? "has no rows below its header." : "has no row that meets all of 'where'.");
    }

    /// <summary>Bad rows and cells are added to the problems and left out, so that what uses the table can be checked as well.</summary>
    public static Table Read(string name, TableSettings settings, Registry<ZoneLevel> levels, Workspace workspace, ProblemList problems)
    {
        var file = workspace.Files.FindStatistics(settings.Path);
        if (PointReader.Applies(settings, file))
            return PointReader.Read(name, settings, workspace);

        var own = new ProblemList();
        var table = own.Try(() => new TableReader(name, settings, file, workspace, own).Build(levels));
        problems.Try(own.ThrowIfAny);
        return table ?? throw PipelineException.AlreadyReported();
    }

    public static bool IsSum(string value) => NameIndex.Fold(value) is "total" or "totals" or "sum" or "allcrops";

    private void Note(string note) => _notes.Add($"table {_name}", note);

    private void Warn(string warning) => _notes.Warn($"table {_name}", warning);

    private string IdOf(TextRow row) => _columns.Id < 0 ? "" : row[_columns.Id];

    private string[] KeysOf(TextRow row, int column) =>
        [.. _columns.By.Select(key => row[key]), .. _settings.Across is null ? [] : new[] { _text.Header[column] }];

    private Table Build(Registry<ZoneLevel> levels)
    {
        var numbers = new NumberCells(_name, _settings, _text, _columns.Values, Note).Read(_rows, _problems);
        var heading = _settings.Value?.Value ?? _name;
        var quantity = TableQuantity.Of(_settings, heading, Note);
        NoteUnitColumn(quantity);
        var level = _settings.Zones is null ? null : _problems.Try(() => levels.Get(_settings.Zones));
        var ids = level?.Ids ?? [.. _rows.Select(IdOf).Distinct().Order(NameIndex.Order)];
        var zoneOf = MatchIds(level?.Index ?? new NameIndex(ids), level);
        var (keys, combinationOf) = MatchKeys(ids.Length);
        var table = new Table(_name, level, ids, keys, quantity.Kind, quantity.Unit)
        {
            Heading = heading,
            AbsentIsZero = _settings.Absent == AbsentRows.Zero,
            Location = _settings.Location,
            KeyValuesInFile = AllKeyValues(),
        };

        if (_settings.Absent == AbsentRows.Zero)
            Array.ForEach(table.Values, values => Array.Clear(values));

        table.Locations.EnsureCapacity(numbers.Length);
        var duplicates = 0;
        foreach (var (r, row) in _rows.Index().Where(row => zoneOf[row.Index] >= 0))
        {
            for (var v = 0; v < _columns.Values.Length; v++)
            {
                var (cell, zone) = ((r * _columns.Values.Length) + v, zoneOf[r]);
                if (table.Locations.TryAdd((combinationOf[cell], zone), _text.LocationOf(row, _columns.Values[v])))
                    table.Values[combinationOf[cell]][zone] = numbers[cell] * quantity.Factor;
                else if (v == 0 && duplicates++ < MostProblemsOfAKind)
                    RefuseDuplicate(_rows.Find(first => first.Line == table.Locations[(combinationOf[cell], zone)].Line), row);
            }
        }
        if (table.Locations.Count == 0 || (level is null && _settings.Zones is not null))
            throw PipelineException.AlreadyReported();

        if (_settings.Absent == AbsentRows.Zero && (long)keys.Count * ids.Length - numbers.Length is > 0 and var absent)
            Note($"read {Words.Count(absent, "absent figure")} as 0.");
        var listed = zoneOf.ToHashSet();
        if (
            _settings.Absent == AbsentRows.Zero
            && level?.Labels.Where((_, zone) => !listed.Contains(zone)).ToList() is { Count: > 0 } silent
        )
        {
            Warn(
                $"there is no row at all for {Words.Count(silent.Count, "zone")}, which absent: "
                    + "zero maps as having nothing: "
                    + $"{Words.List(silent, 20)}. Check that they are not just missing from the file."
            );
        }
        return table;
    }

    /// <summary>FAOSTAT and others give each row's unit, which must not go against the table's.</summary>
    private void NoteUnitColumn(TableQuantity quantity)
    {
        var column = Array.FindIndex(_text.Header.Cells, heading =>
            NameIndex.Fold(heading) is "unit" or "unidade" or "unidadedemedida" or "unitofmeasure"
        );
        if (column < 0 || _columns.By.Contains(column))
            return;
        var stated = _rows.Select(row => row[column]).Where(cell => cell.Length > 0).Distinct().ToList();
        if (stated.Count > 1)
        {
            Warn(
                $"its rows are in several units, {Words.List(stated)}, and none was converted by that column. "
                    + $"Choose one with where: {{{_text.Header[column]}: {stated[0]}}}."
            );
        }
        else if (stated is [var only] && quantity.Contradicts(only))
        {
            Warn(
                $"its column '{_text.Header[column]}' says {only}, but the figures were taken to be in "
                    + $"{_settings.Unit?.Value ?? quantity.Unit.Label ?? "no unit, and not converted"}. Check 'unit'."
            );
        }
    }

    private int[] MatchIds(NameIndex index, ZoneLevel? level)
    {
        var found = _rows.Select(IdOf).Distinct().ToDictionary(id => id, index.Find);
        var strays = _rows.Where(row => found[IdOf(row)] < 0).DistinctBy(IdOf).ToList();
        foreach (var (count, row) in strays.Take(MostProblemsOfAKind).Index())
        {
            var rest =
                count == MostProblemsOfAKind - 1 && strays.Count > MostProblemsOfAKind
                    ? $" The same goes for {Words.List(strays.Skip(MostProblemsOfAKind).Select(IdOf))}."
                    : "";
            _problems.Add(
                _text.LocationOf(row, _columns.Id),
                $"The id '{IdOf(row)}' has no polygon in {level!.Source}; the nearest is "
                    + $"'{Words.Nearest(IdOf(row), level.Ids)}'. It may be a sum of other rows. "
                    + $"Correct it, remove the row, or {WhereThatDrops(row, found)}.{rest}"
            );
        }
        return [.. _rows.Select(row => found[IdOf(row)])];
    }

    /// <summary>The shortest <c>where</c> that keeps every row with a polygon, and not this one.</summary>
    private string WhereThatDrops(TextRow stray, Dictionary<string, int> found)
    {
        var matched = _rows.FindAll(row => found[IdOf(row)] >= 0);
        if (matched.Count == 0)
            return "check that 'id' names matching columns in the table and the zones";
        var (column, values) = Enumerable
            .Range(0, _text.Header.Cells.Length)
            .Except([.. _columns.Values, .. _columns.By])
            .Select(column => (Column: column, Values: matched.Select(row => row[column]).Distinct().ToList()))
            .Where(choice => !choice.Values.Contains(stray[choice.Column]))
            .DefaultIfEmpty((Column: _columns.Id, Values: []))
            .MinBy(choice => (choice.Values.Count, choice.Column != _columns.Id));
        return $"keep only the others with where: {{{_text.Header[column]}: [{Words.List(values, 12)}]}}";
    }

    /// <summary>The sorted combinations of keys, and the one that each value cell belongs to.</summary>
    private (KeySpace Keys, int[] CombinationOf) MatchKeys(int zones)
    {
        RefuseSumsAmongKeys();
        KeyCells.SettleSpellings(_text, _rows, _columns.By, _problems, Note);

        var met = new OrderedDictionary<string, int>();
        int[] cells =
        [
            .. _rows
                .SelectMany(row => _columns.Values.Select(column => string.Join('\0', KeysOf(row, column))))
                .Select(joined => met.TryAdd(joined, met.Count) ? met.Count - 1 : met[joined]),
        ];
        var sorted = met.Keys.Order(NameIndex.Order).ToList();
        if (sorted.Count > KeySpace.MostCombinations || (double)sorted.Count * zones > MostValues)
        {
            throw _settings.Location.Error(
                $"'{_name}' has {Words.Number(sorted.Count)} combinations of keys for {Words.Count(zones, "zone")}; the limits are "
                    + $"{Words.Number(KeySpace.MostCombinations)} combinations and {Words.Number(MostValues)} values. "
                    + "Check 'by', or narrow it with 'where'."
            );
        }
        var index = sorted.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return (
            new KeySpace(_keyNames, sorted.Select(joined => _keyNames.Length == 0 ? [] : joined.Split('\0'))),
            [.. cells.Select(cell => index[met.GetAt(cell).Key])]
        );
    }

    /// <summary>A "Total" among the crops would be mapped as one more crop, and take up land.</summary>
    private void RefuseSumsAmongKeys()
    {
        bool IsChosen(string key) => RowFilter.Of(_settings.Where).Any(entry => entry.Column.Value == key);
        foreach (var (k, key) in _columns.By.Index())
        {
            var values = _rows.DistinctBy(row => row[key]).ToList();
            if (values.Count > 1 && !IsChosen(_keyNames[k]) && values.FindIndex(row => IsSum(row[key])) is >= 0 and var sum)
            {
                var others = Words.List(values.Select(row => row[key]).Where(value => !IsSum(value)), 12);
                _problems.Add(
                    _text.LocationOf(values[sum], key),
                    $"'{values[sum][key]}' would count as one more {_keyNames[k]}. Add where: {{{_keyNames[k]}: [{others}]}}."
                );
            }
        }
        foreach (
            var column in _columns.Values.Where(column =>
                _columns.Values.Length > 1 && IsSum(_text.Header[column]) && !IsChosen(_keyNames[^1])
            )
        )
        {
            _problems.Add(
                _text.LocationOf(_text.Header, column),
                $"This column would count as one more {_settings.Across}. Add ignore: [{_text.Header[column]}]."
            );
        }
    }

    private Dictionary<string, HashSet<string>> AllKeyValues() =>
        _keyNames
            .Index()
            .ToDictionary(
                key => key.Item,
                key =>
                    key.Index < _columns.By.Length
                        ? _text.Rows.Select(row => row[_columns.By[key.Index]]).ToHashSet()
                        : [.. _text.Header.Cells]
            );

    private void RefuseDuplicate(TextRow first, TextRow second)
    {
        var differing = Enumerable
            .Range(0, _text.Header.Cells.Length)
            .Except(_columns.Values)
            .Where(column => first[column] != second[column])
            .ToList();
        var advice =
            differing.Count == 0
                ? "Remove one of the two rows."
                : $"The rows differ in {Words.List(differing.Select(column => $"'{_text.Header[column]}'"), 4)}: choose one with "
                    + $"where: {{{_text.Header[differing[0]]}: {second[differing[0]]}}}, or add the column to 'by'.";
        var what = string.Join(
            ", ",
            _columns.By.Prepend(_columns.Id).Where(column => column >= 0).Select(column => $"{_text.Header[column]} '{second[column]}'")
        );
        _problems.Add(
            _text.LocationOf(second, differing.FirstOrDefault(Math.Max(0, _columns.Id))),
            $"Line {first.Line} has given {(what.Length > 0 ? what : "the one value")} already. {advice}"
        );
    }
}
