using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>One table under <c>tables</c>.</summary>
internal sealed record TableSettings : Settings
{
    public required Text Path { get; init; }

    public Text? Zones { get; init; }

    /// <summary>The column of ids, or the columns that together are one.</summary>
    public Text[] Id { get; init; } = [];

    /// <summary>The columns of a table of points' coordinates, which stand in place of <see cref="Id"/>.</summary>
    public Text? X { get; init; }

    public Text? Y { get; init; }

    public Text? Crs { get; init; }

    /// <summary>What each point stands for, in place of <see cref="Value"/>.</summary>
    public double? Each { get; init; }

    public Text[] By { get; init; } = [];

    public Text? Value { get; init; }

    /// <summary>The key that the headings are values of, a key for each row of headings, or a pattern with keys in braces.</summary>
    public Text[] Across { get; init; } = [];

    /// <summary>Columns of a wide table that hold no values.</summary>
    public Text[] Ignore { get; init; } = [];

    public Entries<Text[]>? Where { get; init; }

    public Entries<Text[]>? Except { get; init; }

    public UnmatchedRows Unmatched { get; init; }

    /// <summary>For each column, new names by the old ones, or the <see cref="LookupSettings"/> of a table that has them.</summary>
    public Entries<YamlValue>? Rename { get; init; }

    /// <summary>Rows that differ only in these columns are added.</summary>
    public Text[] Sum { get; init; } = [];

    /// <summary>Rows that differ only in these columns are averaged, after any sum.</summary>
    public Text[] Mean { get; init; } = [];

    public UnitSettings? Unit { get; init; }

    /// <summary>Whether the figures are amounts or rates, where the unit does not tell.</summary>
    public DeclaredKind? Kind { get; init; }

    /// <summary>A workbook's sheet or one of a file's tables, by name or by number from 1. For a table in a sheet, both.</summary>
    public Text[] Sheet { get; init; } = [];

    /// <summary>The layer of a vector file.</summary>
    public Text? Layer { get; init; }

    public Text? Encoding { get; init; }

    public Text? Decimal { get; init; }

    public Text[] Missing { get; init; } = [];

    public Text[] Zero { get; init; } = [];

    public AbsentRows Absent { get; init; }
}

/// <summary>A unit, or the columns that give each row's.</summary>
internal sealed record UnitSettings : Settings
{
    [Shorthand]
    public Text? Name { get; init; }

    public Text[] Column { get; init; } = [];
}

/// <summary>A table that gives new names for a column's values.</summary>
internal sealed record LookupSettings : Settings
{
    public required Text Path { get; init; }

    public required Text From { get; init; }

    public required Text To { get; init; }

    public UnlistedValues Unlisted { get; init; }

    public Text[] Sheet { get; init; } = [];

    public Text? Encoding { get; init; }
}

/// <summary>What becomes of the values that a table of new names does not have.</summary>
internal enum UnlistedValues
{
    Keep,
    Skip,
}

/// <summary>What becomes of rows that have no polygon.</summary>
internal enum UnmatchedRows
{
    Error,
    Skip,

    /// <summary>A row for "other" zones goes to those that have no figure, and the rest are skipped.</summary>
    Share,
}

/// <summary>What it means that a zone has no row for some key.</summary>
internal enum AbsentRows
{
    Unknown,
    Zero,
}
