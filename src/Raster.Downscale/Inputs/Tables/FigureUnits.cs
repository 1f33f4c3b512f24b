using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>The unit of each figure: the one that the settings give, checked against those that the file states.</summary>
internal sealed class FigureUnits
{
    private readonly string _name;
    private readonly TableSettings _settings;
    private readonly TextTable _text;
    private readonly SubjectNotes _notes;
    private readonly Label[] _labels;
    private readonly Dictionary<int, string?> _ofHeadings = [];
    private readonly Dictionary<string, string> _ofCells = [];
    private readonly Dictionary<string, double> _factors = [];
    private bool _isByFigure;

    public FigureUnits(string name, TableSettings settings, TextTable text, TableColumns columns, SubjectNotes notes)
    {
        _name = name;
        _settings = settings;
        _text = text;
        _notes = notes;
        Label[] named =
            columns.Units.Length > 0
                ? columns.Units
                : [.. Find(text, heading => IsUnitOf(heading, text.Header[columns.Values[0]])).Concat(Find(text, IsUnitHeading)).Take(1)];
        if (
            columns.Units.Length == 0
            && named is [var column]
            && columns.Values is [var value]
            && IsOfOtherColumn(text, column.Column, value)
        )
        {
            named = [];
        }

        _labels = named.Length == 0 ? [] : [.. Find(text, IsScaleHeading).Where(scale => !named.Any(scale.IsSame)), .. named];
    }

    public TableQuantity Quantity { get; private set; } = new(Kind.Undeclared, Unit.Undeclared, 1);

    public static bool IsUnitHeading(string heading) =>
        NameIndex.Fold(heading)
            is "unit"
                or "units"
                or "uom"
                or "unidade"
                or "unidadedemedida"
                or "unitofmeasure"
                or "unitmeasure"
                or "unidad"
                or "unidaddemedida"
                or "nomunidad"
                or "unite"
                or "einheit"
                or "valueunit"
                or "unitdescription";

    /// <summary>As "Area Units" is for "Area".</summary>
    public static bool IsUnitOf(string heading, string value) => NameIndex.Fold(heading).TrimEnd('s') == NameIndex.Fold(value + " unit");

    /// <summary>Statistics Canada and SDMX give "thousands" or 3 in a column of their own.</summary>
    public static bool IsScaleHeading(string heading) => NameIndex.Fold(heading) is "scalarfactor" or "unitmult" or "facteurscalaire";

    /// <summary>A table with columns for area and production may have one column of units, which is the production's.</summary>
    public static bool IsOfOtherColumn(TextTable text, int units, int value) =>
        Measures.IsArea(text.Header[value])
        && text.Header.Cells.Any(Measures.IsProduction)
        && !text.Rows.Exists(row => StatedUnits.OfHeading(row[units]) is "ha" or "acre" or "1000 ha");

    /// <summary>The unit that a column's headings state, from the lowest up, or else the titles.</summary>
    public static string? InHeadings(TextTable text, int column)
    {
        var units = text.Headings.PartsOf(column).AsEnumerable().Reverse().Select(StatedUnits.OfHeading);
        var ofTitles = text.Titles.Select(StatedUnits.OfHeading).OfType<string>().Distinct().ToList();
        if (units.FirstOrDefault(unit => unit is not null) is { } own)
            return own;
        if (ofTitles is not [var only])
            return null;

        // A title may give the unit of only one of the table's variables.
        var measures = text.Headings.PartsOf(column).FindAll(Measures.IsOne);
        var hasSeveral = text.Headings.Parts.SelectMany(line => line).Where(Measures.IsOne).Distinct().Count() > 1;
        var isArea = Read(only)?.Unit.IsArea == true;
        return measures.Count == 0 || (measures.Exists(Measures.IsArea) == isArea && (isArea || !hasSeveral)) ? only : null;
    }

    /// <summary>What the file says of a cell, in the words that 'unit' takes; null if nothing.</summary>
    public string? Stated(TextRow row, int column)
    {
        var written = _labels switch
        {
            [] => "",
            [var only] => only.Of(row, column),
            _ => Joined(row, column),
        };
        if (written.Length > 0)
            return _ofCells.TryGetValue(written, out var known) ? known : _ofCells[written] = StatedUnits.OfCell(written);
        return _ofHeadings.TryGetValue(column, out var own) ? own : _ofHeadings[column] = InHeadings(_text, column);
    }

    /// <summary>What a note calls the unit of a figure that the filters keep.</summary>
    public string NameOf(Figures figures, int figure) =>
        _settings.Unit?.Name?.Value ?? Stated(figures.RowOf(figure), figures.ColumnOf(figure)) ?? Quantity.Unit.Label ?? "";

    public double FactorOf(Figures figures, int figure) =>
        _isByFigure ? _factors.GetValueOrDefault(Stated(figures.RowOf(figure), figures.ColumnOf(figure)) ?? "", 1) : Quantity.Factor;

    /// <param name="figures">The figures.</param>
    /// <param name="takesHeadings">Whether the headings' unit applies where the settings give none.</param>
    public void Settle(Figures figures, bool takesHeadings)
    {
        var firsts = FirstOfEachUnit(figures);
        var stated = firsts.Keys.Where(unit => unit.Length > 0).ToList();
        var heading = _settings.Value?.Value ?? _name;
        var areAlike = stated.Count > 0 && !firsts.ContainsKey("") && stated.TrueForAll(unit => Factor(unit, stated[0]) is not null);
        if (_settings.Unit is { Column.Length: > 0 } || (_settings.Unit is null && takesHeadings && _labels.Length == 0 && areAlike))
        {
            ConvertEach(figures, firsts, heading);
            return;
        }

        Quantity = TableQuantity.Of(_settings, _settings.Unit?.Name, heading, _notes.Add);
        var source = _labels.Length > 0 ? $"its column '{_labels[^1].Name}' says" : "its headings or title say";
        var byColumn = _labels.Length > 0 ? $"unit: {{column: {YamlText.Quote(_labels[^1].Name)}}}" : null;
        if (stated.Count > 1)
        {
            var advice = areAlike && byColumn is not null ? $"Convert each with {byColumn}." : ChooseOne(figures, firsts[stated[0]]);
            _notes.Warn($"its figures are in several units, {Words.List(stated)}, and none was converted by that. {advice}");
        }
        else if (stated is [var only] && Quantity.Contradicts(only))
        {
            var taken = _settings.Unit?.Name?.Value ?? Quantity.Unit.Label ?? "no unit, and not converted";
            _notes.Warn(
                $"{source} {only}, but the figures were taken to be in {taken}. If the file is right, set unit: {YamlText.Quote(only)}."
            );
        }
        else
        {
            TableQuantity.NoteOtherArea(_settings, heading, _notes.Add);
        }
    }

    private static IEnumerable<Label> Find(TextTable text, Func<string, bool> isHeading) =>
        text
            .Header.Cells.Index()
            .Where(heading => isHeading(heading.Item))
            .Take(1)
            .Select(heading => new Label(heading.Item, heading.Index));

    private string Joined(TextRow row, int column) => string.Join(' ', _labels.Select(label => Written(label, row, column))).Trim();

    private static string Written(Label label, TextRow row, int column)
    {
        var cell = label.Of(row, column);
        if (!IsScaleHeading(label.Name))
            return cell;
        return cell switch
        {
            "0" or "units" or "unités" => "",
            [>= '1' and <= '9'] => "1" + new string('0', cell[0] - '0'),
            _ => cell,
        };
    }

    private static (Unit Unit, double Factor)? Read(string unit)
    {
        (Unit, double)? read = null;
        new ProblemList().Try(() => read = UnitParser.ForReading(new Text(unit, default)));
        return read;
    }

    /// <summary>What takes figures in one unit to what those in another become; null if they measure different things.</summary>
    private static double? Factor(string unit, string target) =>
        (Read(unit), Read(target)) is ({ } from, { } to) ? from.Factor * from.Unit.FactorTo(to.Unit) : null;

    /// <summary>The first known figure in each unit. The empty unit is that of figures with none.</summary>
    private OrderedDictionary<string, int> FirstOfEachUnit(Figures figures)
    {
        var firsts = new OrderedDictionary<string, int>();
        var isByColumn = Array.TrueForAll(_labels, label => label.IsInHeadings);
        for (var figure = 0; figure < (isByColumn ? Math.Min(figures.Count, figures.Columns.Length) : figures.Count); figure++)
        {
            if (isByColumn || !double.IsNaN(figures.Numbers[figure]))
                firsts.TryAdd(Stated(figures.RowOf(figure), figures.ColumnOf(figure)) ?? "", figure);
        }
        return firsts;
    }

    private void ConvertEach(Figures figures, OrderedDictionary<string, int> firsts, string heading)
    {
        SourceLocation LocationOf(int figure) => _labels.Length > 0 ? figures.LocationOf(figure, _labels[^1]) : figures.LocationOf(figure);
        if (firsts.TryGetValue("", out var bare))
            throw LocationOf(bare).Error("This figure has no unit. Fill it in, or give the whole table one, as in unit: ha.");
        if (firsts.Count == 0)
            return;

        // The order of the rows must not decide the unit.
        var target = firsts.Keys.Min(StringComparer.Ordinal)!;
        var (unit, _) = UnitParser.ForReading(new Text(target, LocationOf(firsts[target])));
        Quantity = TableQuantity.Of(_settings, new Text(unit.Label ?? target, _settings.LocationOf("unit")), heading, _ => { }) with
        {
            Factor = 1,
        };
        _isByFigure = true;
        foreach (var (own, figure) in firsts)
        {
            _factors[own] = Factor(own, target)
                ?? throw LocationOf(figure)
                    .Error($"Figures in {own} and in {target} cannot be in one table. {ChooseOne(figures, firsts[target])}");
        }

        var converted = _factors.Where(own => own.Value != 1).Select(own => $"those in {own.Key} by {Words.Value(own.Value)}").ToList();
        var multiplied = converted.Count > 0 ? $", by multiplying {Words.List(converted)}" : "";
        _notes.Add($"the figures are in {unit.Label}, as the file states{multiplied}.");
    }

    private string ChooseOne(Figures figures, int figure)
    {
        if (_labels is not [.., var label])
            return "Keep the columns of one unit, with 'value', 'where' or a pattern in 'across'.";
        var value = label.Of(figures.RowOf(figure), figures.ColumnOf(figure));
        return $"Choose one with {FilterAdvice.Where(_settings.Where, (label.Name, [value]))}.";
    }
}
