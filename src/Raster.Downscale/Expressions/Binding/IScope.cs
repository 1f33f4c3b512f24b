using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>What the names in an expression stand for.</summary>
internal interface IScope
{
    FieldFactory Fields { get; }

    /// <summary>Whether <c>total</c> skips any missing term. A step that asks for that must report what was skipped.</summary>
    bool SumsWhatIsKnown { get; }

    /// <summary>A layer, table, earlier result or built-in name.</summary>
    KeyedExpression Resolve(Text name);

    /// <summary>The level of that name, or without one the level that zone functions work over by default.</summary>
    ZoneLevel LevelOrDefault(Text? name);

    /// <summary>The combinations of key values that an expression has.</summary>
    KeySpace KeySpaceOf(KeyedExpression expression, SourceLocation location);

    /// <summary>The share of each cell that some classes of a raster cover; null if the field is not a raster.</summary>
    Field? ShareOf(Field raster, double[] classes);
}
