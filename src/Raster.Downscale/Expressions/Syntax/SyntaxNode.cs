namespace Raster.Downscale.Expressions.Syntax;

/// <summary>A parsed expression. Names in it are not yet looked up.</summary>
internal abstract record SyntaxNode(SourceLocation Location)
{
    public virtual int Depth => 1;
}

internal sealed record NumberSyntax(double Value, SourceLocation Location) : SyntaxNode(Location);

internal sealed record NameSyntax(string Name, SourceLocation Location) : SyntaxNode(Location);

/// <summary>A function or an operator with its operands. Negation is called <c>neg</c>.</summary>
internal sealed record CallSyntax(string Name, IReadOnlyList<SyntaxNode> Arguments, SourceLocation Location) : SyntaxNode(Location)
{
    public override int Depth { get; } = 1 + Arguments.Select(argument => argument.Depth).DefaultIfEmpty(0).Max();
}

/// <summary><c>layer[maize]</c>, or <c>layer[crop = maize]</c> where the key must be named.</summary>
internal sealed record PickSyntax(SyntaxNode Layer, string? Key, string Value, SourceLocation Location) : SyntaxNode(Location)
{
    public override int Depth { get; } = 1 + Layer.Depth;
}
