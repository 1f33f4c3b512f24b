namespace Raster.Downscale.Inputs.Tables;

/// <summary>Counts some figures and adds them up by unit, as the file writes them, for a note.</summary>
internal sealed class FigureTally
{
    private readonly OrderedDictionary<string, (double Sum, long Count)> _byUnit = [];
    private long _unknown;

    public long Count { get; private set; }

    /// <summary>The sum over all units, to rank by.</summary>
    public double Size => _byUnit.Values.Sum(own => Math.Abs(own.Sum));

    /// <summary>"1,200 ha and 30 t". Rates do not add up, and are only counted.</summary>
    public string Amounts
    {
        get
        {
            static string Write(string unit, double sum, long count) =>
                unit.AsSpan().ContainsAny('/', '%') ? $"{Words.Count(count, "rate")} in {unit}"
                : unit is [>= '0' and <= '9', ..] ? $"{Words.Number(sum)} × {unit}"
                : $"{Words.Number(sum)} {unit}".TrimEnd();
            var amounts = _byUnit.Select(own => Write(own.Key, own.Value.Sum, own.Value.Count)).ToList();
            return amounts.Count == 0 ? "unknown" : string.Join(" and ", amounts);
        }
    }

    public void Add(double number, string unit)
    {
        Count++;
        if (double.IsNaN(number))
        {
            _unknown++;
            return;
        }

        // Millions of figures come in one unit, so the last is tried before any look-up.
        var at = _byUnit.Count > 0 && _byUnit.GetAt(_byUnit.Count - 1).Key == unit ? _byUnit.Count - 1 : _byUnit.IndexOf(unit);
        if (at < 0)
        {
            _byUnit.Add(unit, (number, 1));
            return;
        }
        var before = _byUnit.GetAt(at).Value;
        _byUnit.SetAt(at, (before.Sum + number, before.Count + 1));
    }

    /// <summary>"12 figures (1,200 ha in all; 3 unknown)".</summary>
    public override string ToString()
    {
        var unknown = _unknown > 0 ? $"; {Words.Number(_unknown)} unknown" : "";
        return $"{Words.Count(Count, "figure")} ({(_byUnit.Count == 0 ? "all unknown" : $"{Amounts} in all{unknown}")})";
    }
}
