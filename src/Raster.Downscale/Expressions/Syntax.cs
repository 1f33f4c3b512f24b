namespace Raster.Downscale.Expressions;

/// <summary>A parsed expression. Names in it are not yet looked up.</summary>
internal abstract record Syntax(SourceLocation Location)
{
    public virtual int Depth => 1;
}

internal sealed record NumberSyntax(double Value, SourceLocation Location) : Syntax(Location);

internal sealed record NameSyntax(string Name, SourceLocation Location) : Syntax(Location);

/// <summary>A function or an operator with its operands. Negation is called <c>neg</c>.</summary>
internal sealed record CallSyntax(string Name, IReadOnlyList<Syntax> Arguments, SourceLocation Location) : Syntax(Location)
{
    public override int Depth { get; } = 1 + Arguments.Select(argument => argument.Depth).DefaultIfEmpty(0).Max();
}

/// <summary><c>layer[maize]</c>, or <c>layer[crop = maize]</c> where the key must be named.</summary>
internal sealed record PickSyntax(Syntax Layer, string? Key, string Value, SourceLocation Location) : Syntax(Location)
{
    public override int Depth { get; } = 1 + Layer.Depth;
}
