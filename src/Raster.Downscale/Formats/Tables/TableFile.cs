using System.IO.Compression;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads a table from any kind of file, which is told by its content where it can be.</summary>
/// <param name="file">The file.</param>
/// <param name="expected">The headings that mark the header. Without any, its shape does.</param>
/// <param name="note">Is told what was skipped or assumed.</param>
internal sealed class TableFile(InputFile file, IReadOnlyList<string> expected, Action<string> note)
{
    public const long MostBytes = 1000L << 20;

    public static IReadOnlyList<string> TextExtensions { get; } = [".csv", ".tsv", ".txt", ".tab"];

    public TextTable Read(Text? encoding = null, Text? sheet = null)
    {
        try
        {
            var layout = new TableLayout(file, expected, note);
            var start = new byte[4];
            using (var stream = File.OpenRead(file.FullPath))
                stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);

            var isZip = start is [(byte)'P', (byte)'K', 3, 4];
            var isGzip = start is [0x1F, 0x8B, ..];
            var isXls = start is [0xD0, 0xCF, 0x11, 0xE0];
            var members = isZip ? Archives.Members(file) : [];
            var isXlsx = members.Exists(member => member.Name.StartsWith("xl/", StringComparison.OrdinalIgnoreCase));
            if (isXls || isXlsx)
            {
                if (members.Sum(member => (double)member.Bytes) > MostBytes)
                    throw TextFile.TooLarge(file, MostBytes);
                return Workbook.Read(file, sheet, layout, note);
            }
            if (sheet is not null)
                throw sheet.Location.Error($"{file.Name} is not an Excel workbook, so it has no sheets. Remove 'sheet'.");
            if (start.AsSpan().SequenceEqual("PAR1"u8))
                return ParquetTable.Read(file, note);
            if (isGzip)
                return Delimited(Gunzipped(), encoding, layout);
            if (!isZip)
                return Delimited(() => File.OpenRead(file.FullPath), encoding, layout);
            if (members.Exists(member => member.Name == "content.xml"))
                throw file.Error("is an OpenDocument file. Save it as xlsx or CSV.");

            using var zip = ZipFile.OpenRead(file.FullPath);
            return Delimited(zip.GetEntry(MainTable(members))!.Open, encoding, layout);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw file.Error($"cannot be read; it may be open elsewhere, cut short or damaged. {error.Message}");
        }
    }

    private TextTable Delimited(Func<Stream> open, Text? encoding, TableLayout layout)
    {
        var text = new TextFile(file, open, MostBytes, encoding);
        if (text.IsAssumed)
            note($"{file.Name} is not UTF-8 and was read as Windows-1252. If names look wrong, set 'encoding'.");
        return DelimitedText.Read(text.Open, layout) with { Format = $"text in {text.Encoding.WebName}" };
    }

    /// <summary>The runtime takes a gzip stream that is cut short for a whole one, but its last bytes give the true size.</summary>
    private Func<Stream> Gunzipped()
    {
        Stream Open() => new GZipStream(File.OpenRead(file.FullPath), CompressionMode.Decompress);
        using var packed = File.OpenRead(file.FullPath);
        using var unpacked = Open();
        var buffer = new byte[1 << 16];
        packed.Position = Math.Max(0, packed.Length - 4);
        packed.ReadAtLeast(buffer, 4, throwOnEndOfStream: false);
        var stated = BitConverter.ToUInt32(buffer);

        var size = 0L;
        while (true)
        {
            var count = unpacked.Read(buffer);
            if (count == 0)
                break;
            size += count;
            if (size > MostBytes)
                throw TextFile.TooLarge(file, MostBytes);
        }
        if (size != stated)
            throw new InvalidDataException("Get a new copy, or unpack it.");
        return Open;
    }

    /// <summary>FAOSTAT packs small lists of codes beside the table, which is named like the archive.</summary>
    private string MainTable(List<(string Name, long Bytes)> members)
    {
        var tables = members.FindAll(member => Archives.HasExtension(member.Name, TextExtensions));
        var alike = tables.FindAll(member =>
            Path.GetFileNameWithoutExtension(member.Name) == Path.GetFileNameWithoutExtension(file.FullPath)
        );
        var name = Archives.Only(file, (alike.Count == 1 ? alike : tables).ConvertAll(member => member.Name), "CSV file");
        if (tables.Count > 1)
            note($"of the tables in {file.Name}, {name} was read.");
        if (tables.Find(member => member.Name == name).Bytes > MostBytes)
            throw TextFile.TooLarge(file, MostBytes);
        return name;
    }
}
