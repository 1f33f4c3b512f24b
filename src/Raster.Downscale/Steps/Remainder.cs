using Raster.Downscale.Model;

namespace Raster.Downscale.Steps;

/// <summary>One more value of the crop or class key, which has no total and takes the land left over.</summary>
internal static class Remainder
{
    /// <summary>The totals' combinations, followed by the remainder of each separate group.</summary>
    public static KeySpace AddTo(KeySpace keys, KeySpace groups, Text? remainder)
    {
        if (remainder is null)
            return keys;
        if (keys.Names.Except(groups.Names).ToList() is not [var key])
        {
            throw remainder.Location.Error(
                "A remainder is one more crop, so the totals need exactly one key, such as crop, besides those that are 'separate'."
            );
        }
        if (keys.Spelling(key, remainder.Value) is not null)
        {
            throw remainder.Location.Error(
                $"The totals have a {key} '{remainder}', and the remainder has no total. Choose another name, or leave those rows out."
            );
        }

        var added = Enumerable.Range(0, groups.Count).Select(group => groups.Choice(group).With([key], [remainder.Value]));
        return new KeySpace(
            keys.Names,
            keys.Combinations.Concat(added.Select(choice => Array.ConvertAll(keys.Names, name => choice[name])))
        );
    }
}
