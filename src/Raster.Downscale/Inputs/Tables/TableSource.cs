using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Reads the text of a table from whatever kind of file its settings name.</summary>
internal static class TableSource
{
    /// <param name="file">The file.</param>
    /// <param name="expected">The headings that mark the header.</param>
    /// <param name="settings">Those that say which part of the file to read, and how.</param>
    /// <param name="knownWords">Names that it is likely to have, which tell its code page.</param>
    /// <param name="files">Is told of a shapefile's other parts.</param>
    /// <param name="notes">The table's notes.</param>
    public static TextTable Read(
        InputFile file,
        IReadOnlyList<string> expected,
        TableSettings settings,
        IEnumerable<string> knownWords,
        InputFiles files,
        SubjectNotes notes
    )
    {
        var isVector = AttributeTable.Applies(file);
        if (Array.Find<string>(isVector ? ["sheet", "encoding"] : ["layer"], settings.Given.ContainsKey) is { } stray)
        {
            throw settings
                .LocationOf(stray)
                .Error($"{file.Name} is {(isVector ? "a" : "no")} vector file, so '{stray}' does not apply. Remove it.");
        }

        if (!isVector)
            return new TableFile(file, expected, notes) { KnownWords = knownWords }.Read(settings.Encoding, settings.Sheet);

        var (table, parts) = AttributeTable.Read(file, settings.Layer);
        files.AddParts(parts);
        return table;
    }
}
