using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Raster.Downscale.Formats.Tables;

/// <summary>A row of labels followed by numbers, in which NaN is missing.</summary>
internal sealed record OutputRow(IEnumerable<string> Labels, IEnumerable<double> Numbers);

/// <summary>Writes UTF-8 CSV with decimal points and every digit. Missing numbers are empty cells.</summary>
internal static class CsvOutput
{
    public static void Write(string path, IEnumerable<string> header, IEnumerable<OutputRow> rows)
    {
        using var csv = new CsvWriter(new StreamWriter(path), new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" });
        foreach (var row in rows.Prepend(new OutputRow(header, [])))
        {
            foreach (var label in row.Labels)
                csv.WriteField(AsPlainText(label));
            foreach (var number in row.Numbers)
                csv.WriteField(double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "");
            csv.NextRecord();
        }
    }

    /// <summary>Keeps a spreadsheet from running a label as a formula.</summary>
    private static string AsPlainText(string label) =>
        label is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !double.TryParse(label, CultureInfo.InvariantCulture, out _)
            ? "'" + label
            : label;
}
