using System.Globalization;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Inputs;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>
/// Goes through a file's tables: a workbook's sheets, the tables that stand under one another, or a vector file's layers.
/// </summary>
internal sealed class TablesInFile(InputFile file, string path, Text? encoding, JoinedZones? zones, InputFiles files)
{
    public List<string> Describe(string name, int most)
    {
        var parts = AttributeTable.Applies(file) ? Layers() : Sheets();
        var lines = new List<string>();
        foreach (var part in parts.Take(most))
        {
            var notes = new Notes();
            var guess = new TableGuess(path);
            var table = Read(part, notes, guess);
            var title = parts.Count > 1 ? $"{(table.IsAttributes ? "layer" : "sheet")} {string.Join(", ", part)}" : null;
            lines.AddRange(new TableInspection(table, notes.All).Describe(guess, name, title, zones, files));
            if (parts.Count > 1)
                lines.Add("");
        }
        if (parts.Count > most)
            lines.Add($"It also holds {Words.List(parts.Skip(most).Select(part => string.Join(", ", part)), 200)}.");
        return lines;
    }

    private List<string[]> Layers() =>
        VectorFile.LayerNames(file) is { Count: > 1 } layers
            ? layers.ConvertAll(layer => new[] { layer })
            :
            [
                [],
            ];

    /// <summary>Each table as 'sheet' would name it.</summary>
    private List<string[]> Sheets()
    {
        var sheets = TableFile.IsWorkbook(file)
            ? Workbook.Sheets(file).ConvertAll(sheet => new[] { sheet })
            :
            [
                [],
            ];
        IEnumerable<string[]> TablesIn(string[] sheet)
        {
            var names = Open(new Notes()).Read(encoding, Texts(sheet)).StackedNames;
            var areDistinct = names.Distinct().Count() == names.Count;
            return names.Count == 0
                ? [sheet]
                : names.Select(
                    (own, index) => (string[])[.. sheet, areDistinct ? own : (index + 1).ToString(CultureInfo.InvariantCulture)]
                );
        }

        List<string[]> tables = [.. sheets.SelectMany(TablesIn)];
        return tables.Count > 1
            ? tables
            :
            [
                [],
            ];
    }

    private TextTable Read(string[] part, Notes notes, TableGuess guess)
    {
        var isVector = AttributeTable.Applies(file);
        if (part.Length > 0)
            guess.Set(isVector ? "layer" : "sheet", YamlText.OneOrList(part));
        if (isVector)
            return AttributeTable.Read(file, Texts(part).FirstOrDefault()).Table;

        var table = Open(notes).Read(encoding, Texts(part));
        if ((encoding?.Value ?? table.FoundEncoding) is { } name)
            guess.Set("encoding", YamlText.Quote(name));
        return table;
    }

    private TableFile Open(Notes notes) =>
        new(file, [], new SubjectNotes(notes, ""))
        {
            TakesFirst = true,
            KnownWords = zones?.Attributes.Rows.SelectMany(row => row.Cells) ?? [],
        };

    private Text[] Texts(string[] names) => Array.ConvertAll(names, name => new Text(name, file.NamedAt));
}
