using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>One table under <c>tables</c>.</summary>
internal sealed record TableSettings : Settings
{
    public required Text Path { get; init; }

    public Text? Zones { get; init; }

    public Text? Id { get; init; }

    /// <summary>The columns of a table of points' coordinates, which stand in place of <see cref="Id"/>.</summary>
    public Text? X { get; init; }

    public Text? Y { get; init; }

    public Text? Crs { get; init; }

    /// <summary>What each point stands for, in place of <see cref="Value"/>.</summary>
    public double? Each { get; init; }

    public Text[] By { get; init; } = [];

    public Text? Value { get; init; }

    public Text? Across { get; init; }

    /// <summary>Columns of a wide table that hold no values.</summary>
    public Text[] Ignore { get; init; } = [];

    public Entries<Text[]>? Where { get; init; }

    public Text? Unit { get; init; }

    /// <summary>Whether the figures are amounts or rates, where the unit does not tell.</summary>
    public DeclaredKind? Kind { get; init; }

    /// <summary>The name of a workbook's sheet, or its number from 1.</summary>
    public Text? Sheet { get; init; }

    public Text? Encoding { get; init; }

    public Text? Decimal { get; init; }

    public Text[] Missing { get; init; } = [];

    public Text[] Zero { get; init; } = [];

    public AbsentRows Absent { get; init; }
}

/// <summary>What it means that a zone has no row for some key.</summary>
internal enum AbsentRows
{
    Unknown,
    Zero,
}
