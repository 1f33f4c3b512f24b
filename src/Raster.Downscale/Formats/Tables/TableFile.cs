using System.IO.Compression;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads a table from any kind of file, which is told by its content where it can be.</summary>
/// <param name="file">The file.</param>
/// <param name="expected">The headings that mark the header. Without any, its shape does.</param>
/// <param name="notes">Are told what was skipped or assumed.</param>
internal sealed class TableFile(InputFile file, IReadOnlyList<string> expected, SubjectNotes notes)
{
    public const long MostBytes = 1000L << 20;

    public static IReadOnlyList<string> TextExtensions { get; } = [".csv", ".tsv", ".txt", ".tab"];

    /// <summary>Names that the table is likely to have, besides the expected headings. They tell its code page.</summary>
    public IEnumerable<string> KnownWords { get; init; } = [];

    /// <summary>Whether the first of several tables is read where none is named.</summary>
    public bool TakesFirst { get; init; }

    /// <summary>Whether a file is a workbook, and not a web page or text under that name.</summary>
    public static bool IsWorkbook(InputFile file)
    {
        var start = Start(file);
        return start is [0xD0, 0xCF, 0x11, 0xE0] || (IsZip(start) && Archives.Members(file).Exists(IsPartOfWorkbook));
    }

    public TextTable Read(Text? encoding = null, IReadOnlyList<Text>? sheet = null)
    {
        try
        {
            var layout = new TableLayout(file, expected, sheet ?? [], notes) { TakesFirst = TakesFirst };
            var start = Start(file);
            var isZip = IsZip(start);
            var isGzip = start is [0x1F, 0x8B, ..];
            var members = isZip ? Archives.Members(file) : [];
            if (IsWorkbook(file))
            {
                if (members.Sum(member => (double)member.Bytes) > MostBytes)
                    throw TextFile.TooLarge(file, MostBytes);
                return Workbook.Read(file, layout);
            }
            if (start.AsSpan().SequenceEqual("PAR1"u8))
            {
                if (sheet is [var stray, ..])
                    throw stray.Location.Error($"{file.Name} is a Parquet file, so it has no sheets. Remove 'sheet'.");
                return ParquetTable.Read(file, notes.Add);
            }
            if (isGzip)
                return FromText(Gunzipped(), encoding, layout);
            if (!isZip)
                return FromText(() => File.OpenRead(file.FullPath), encoding, layout);
            if (members.Exists(member => member.Name == "content.xml"))
                throw file.Error("is an OpenDocument file. Save it as xlsx or CSV.");

            using var zip = ZipFile.OpenRead(file.FullPath);
            return FromText(zip.GetEntry(MainTable(members))!.Open, encoding, layout);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw file.Error($"cannot be read; it may be open elsewhere, cut short or damaged. {error.Message}");
        }
    }

    private static byte[] Start(InputFile file)
    {
        var start = new byte[4];
        using var stream = File.OpenRead(file.FullPath);
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start;
    }

    private static bool IsZip(byte[] start) => start is [(byte)'P', (byte)'K', 3, 4];

    private static bool IsPartOfWorkbook((string Name, long Bytes) member) =>
        member.Name.StartsWith("xl/", StringComparison.OrdinalIgnoreCase);

    private TextTable FromText(Func<Stream> open, Text? encoding, TableLayout layout)
    {
        var text = new TextFile(file, open, MostBytes, encoding, expected.Concat(KnownWords));
        var name = CodePages.NameOf(text.Encoding);
        var isWestern = text.Encoding.CodePage == CodePages.Western.CodePage;
        if (text.IsAssumed && isWestern)
        {
            var other = CodePages.OtherLatin(text.Start(CodePages.BytesSampled));
            var advice = other is null ? "set 'encoding'" : $"try encoding: {CodePages.NameOf(other)}";
            notes.Add($"{file.Name} is not UTF-8 and was read as Windows-1252. If names look wrong, {advice}.");
        }
        else if (text.IsAssumed)
        {
            notes.Add(
                $"{file.Name} is not UTF-8 and was read with encoding: {name}, which fits it best. If names look wrong, set another."
            );
        }

        using var reader = text.Open();
        var isPage = HtmlTable.Starts(text.Encoding.GetString(text.Start(256)).TrimStart('\uFEFF'));
        var table = isPage
            ? HtmlTable.Read(file, reader, layout)
            : DelimitedText.Read(text.Open, layout) with
            {
                Format = $"text in {name}",
            };
        return table with { FoundEncoding = text.IsAssumed && !isWestern ? name : null };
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
            notes.Add($"of the tables in {file.Name}, {name} was read.");
        if (tables.Find(member => member.Name == name).Bytes > MostBytes)
            throw TextFile.TooLarge(file, MostBytes);
        return name;
    }
}
