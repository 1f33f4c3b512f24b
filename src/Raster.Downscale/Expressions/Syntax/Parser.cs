using System.Globalization;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Expressions.Syntax;

/// <summary>
/// Reads an expression by precedence climbing. From loosest to tightest: or, and, not, comparisons, + -, * /, negation,
/// ^.
/// </summary>
internal sealed partial class Parser
{
    public const int MostCharacters = 20_000;
    public const int MostDepth = 200;

    private const int NotLevel = 3;
    private const int ComparisonLevel = 4;
    private const int NegationLevel = 7;

    private static readonly (string Symbol, int Level)[] Operators =
    [
        ("or", 1),
        ("and", 2),
        ("<=", 4),
        (">=", 4),
        ("==", 4),
        ("!=", 4),
        ("<", 4),
        (">", 4),
        ("=", 4),
        ("+", 5),
        ("-", 5),
        ("*", 6),
        ("/", 6),
        ("^", 8),
    ];

    private readonly Text _text;
    private int _at;
    private int _depth;

    private Parser(Text text) => _text = text;

    private ReadOnlySpan<char> Rest => _text.Value.AsSpan(_at);

    private SourceLocation Here => _text.Location.Shifted(_at);

    public static SyntaxNode Parse(Text text)
    {
        if (text.Value.Length > MostCharacters)
            throw text.Location.Error($"This expression has more than {Words.Number(MostCharacters)} characters. Split it into layers.");
        var parser = new Parser(text);
        var syntax = parser.Expression(0);
        return parser.Rest.IsEmpty ? syntax : throw parser.Unexpected("an operator such as + or *");
    }

    /// <summary>Whether a layer, table or step of this name can be written in an expression.</summary>
    public static bool IsName(string name) =>
        name.Length > 0 && Name().Match(name).Length == name.Length && name is not ("and" or "or" or "not");

    [GeneratedRegex(@"^[\p{L}_][\p{L}\p{M}\p{Nd}_]*")]
    private static partial Regex Name();

    [GeneratedRegex(@"^[\p{L}_][\p{L}\p{M}\p{Nd}_]*(\.\p{L}+)*")]
    private static partial Regex DottedName();

    [GeneratedRegex(@"^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    private static partial Regex Number();

    private SyntaxNode Expression(int loosest)
    {
        RefuseIfTooDeep(++_depth);
        var left = Operand();
        var compared = false;
        while (NextOperator() is var (symbol, level) && level >= loosest)
        {
            var location = Here;
            if (level == ComparisonLevel && compared)
                throw location.Error("Comparisons cannot be chained. Write 'a < x and x < b'.");
            compared = level == ComparisonLevel;
            _at += symbol.Length;
            var right = Expression(symbol == "^" ? NegationLevel : level + 1);
            left = new CallSyntax(symbol == "=" ? "==" : symbol, [left, right], location);
            RefuseIfTooDeep(left.Depth);
        }
        _depth--;
        return left;
    }

    private SyntaxNode Operand()
    {
        SkipSpace();
        var location = Here;
        if (Take("-"))
            return new CallSyntax("neg", [Expression(NegationLevel)], location);
        if (Take("+"))
            return Expression(NegationLevel);
        if (Take("not"))
            return new CallSyntax("not", [Expression(NotLevel)], location);

        var operand = Primary(location);
        while (Take("["))
        {
            operand = Pick(operand);
            RefuseIfTooDeep(operand.Depth);
        }
        return operand;
    }

    private SyntaxNode Primary(SourceLocation location)
    {
        if (Take("("))
        {
            var inner = Expression(0);
            return Take(")") ? inner : throw Unexpected("')'");
        }
        if (Take(Number()) is { } number)
            return new NumberSyntax(double.Parse(number, CultureInfo.InvariantCulture), location);

        var name = Take(DottedName()) ?? throw Unexpected("a number, a name or '('");
        if (!Take("("))
            return new NameSyntax(name, location);

        var arguments = new List<SyntaxNode>();
        do
        {
            arguments.Add(Expression(0));
        } while (Take(","));
        return Take(")") ? new CallSyntax(name, arguments, location) : throw Unexpected("',' or ')'");
    }

    private PickSyntax Pick(SyntaxNode layer)
    {
        var location = Here;
        var length = Rest.IndexOf(']');
        if (length <= 0)
            throw Unexpected("a key's value and ']'");
        var inside = Rest[..length].ToString();
        _at += length + 1;

        var parts = inside.Split('=', 2, StringSplitOptions.TrimEntries);
        var key = parts.Length == 2 && IsName(parts[0]) ? parts[0] : null;
        var value = key is null ? inside.Trim() : parts[1];
        return new PickSyntax(layer, key, value is ['"', .., '"'] or ['\'', .., '\''] ? value[1..^1] : value, location);
    }

    private (string Symbol, int Level)? NextOperator()
    {
        SkipSpace();
        var index = Array.FindIndex(Operators, entry => StartsWith(entry.Symbol));
        return index < 0 ? null : Operators[index];
    }

    private bool StartsWith(string symbol) => Rest.StartsWith(symbol) && (!char.IsLetter(symbol[0]) || LengthOf(Name()) == symbol.Length);

    private bool Take(string symbol)
    {
        SkipSpace();
        var found = StartsWith(symbol);
        _at += found ? symbol.Length : 0;
        return found;
    }

    private string? Take(Regex pattern)
    {
        var token = Rest[..LengthOf(pattern)].ToString();
        _at += token.Length;
        return token.Length > 0 ? token : null;
    }

    private int LengthOf(Regex pattern)
    {
        var matches = pattern.EnumerateMatches(Rest);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    private void SkipSpace() => _at += Rest.Length - Rest.TrimStart().Length;

    private void RefuseIfTooDeep(int depth)
    {
        if (depth > MostDepth)
            throw Here.Error($"This expression is more than {MostDepth} operations deep. Split it into layers.");
    }

    private PipelineException Unexpected(string wanted)
    {
        var found = Rest.IsEmpty ? "the expression ends" : $"found '{Rest[..Math.Min(Rest.Length, 20)]}'";
        var hint = Rest switch
        {
            ['*', ..] when _at > 0 && _text.Value[_at - 1] == '*' => " A power is written with ^.",
            ['&' or '|' or '!', ..] => " Write 'and', 'or' and 'not' as words.",
            [',', ..] => " Decimals are written with a point.",
            [] => " Inside {...} or [...], YAML ends a value at a comma: put the expression in quotes.",
            _ => "",
        };
        return Here.Error($"Expected {wanted}, but {found}.{hint}");
    }
}
