using System.Text.RegularExpressions;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Knows the words for what farm statistics measure, so that production is not taken for a crop.</summary>
internal static partial class Measures
{
    public static bool IsOne(string name) => IsArea(name) || Other().IsMatch(Spaced(name));

    public static bool IsArea(string name) => Area().IsMatch(Spaced(name)) && !NotLand().IsMatch(Spaced(name));

    public static bool IsHarvestedArea(string name) =>
        (IsArea(name) || Spaced(name).EndsWith(" ha", StringComparison.Ordinal) && !NotLand().IsMatch(Spaced(name)))
        && Harvested().IsMatch(Spaced(name));

    public static bool IsProduction(string name) =>
        Production().IsMatch(Spaced(name)) && !NotLand().IsMatch(Spaced(name).Replace("produ", ""));

    public static bool IsSeason(string name) => Season().IsMatch(Spaced(name));

    private static string Spaced(string name) => NameIndex.FoldLetters(name).Replace('_', ' ');

    [GeneratedRegex(
        @"\b(area|acres|acreage|hectares|superficie|sup|surfaces?|surf|\w*flache|sembrada|cosechada|luas)\b|^(ar|ma)( ths ha)?$|面积|площадь"
    )]
    private static partial Regex Area();

    [GeneratedRegex(@"\b(percent\w*|pct|share|per|por|yield|rend\w*|valor|value|prices?|operations|produ\w*)\b|[%/$]")]
    private static partial Regex NotLand();

    [GeneratedRegex("harvest|colhid|cosech|recolt|ernte|panen")]
    private static partial Regex Harvested();

    [GeneratedRegex(@"\b(production|produccion|producao|produzida|volumen\w*|erntemenge|produksi)\b|^h?pr(d)? |产量")]
    private static partial Regex Production();

    [GeneratedRegex(
        @"\b(production|produccion|producao|produzida|volumen\w*|erntemenge|yields?|rend\w*|\w*ertrag|prices?|precio|valor|stocks)\b|产量"
    )]
    private static partial Regex Other();

    [GeneratedRegex(@"^(kharif|rabi|zaid|summer|winter|autumn|spring|whole year|total|wet|dry|meher|belg|main|second)( season)?$")]
    private static partial Regex Season();
}
