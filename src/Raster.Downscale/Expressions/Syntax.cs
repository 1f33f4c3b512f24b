namespace Raster.Downscale.Expressions;

/// <summary>A parsed expression. Names in it are not yet looked up.</summary>
internal abstract record Syntax(Place Place)
{
    public virtual int Depth => 1;
}

internal sealed record NumberSyntax(double Value, Place Place) : Syntax(Place);

internal sealed record NameSyntax(string Name, Place Place) : Syntax(Place);

/// <summary>A function or an operator with its operands. Negation is called <c>neg</c>.</summary>
internal sealed record CallSyntax(string Name, IReadOnlyList<Syntax> Arguments, Place Place) : Syntax(Place)
{
    public override int Depth { get; } = 1 + Arguments.Select(argument => argument.Depth).DefaultIfEmpty(0).Max();
}

/// <summary><c>layer[maize]</c>, or <c>layer[crop = maize]</c> where the key must be named.</summary>
internal sealed record PickSyntax(Syntax Layer, string? Key, string Value, Place Place) : Syntax(Place)
{
    public override int Depth { get; } = 1 + Layer.Depth;
}
