namespace Raster.Downscale.Model;

/// <summary>The different ids of a file of zones or of a table, with what else the file says of each.</summary>
/// <param name="Headings">The columns that make up an id.</param>
/// <param name="Parts">Each id's cells in those columns.</param>
/// <param name="Attributes">All cells of each id's first feature or row, in which a name may show what a code means.</param>
internal sealed record IdSet(string[] Headings, string[][] Parts, string[][] Attributes)
{
    /// <summary>The headings of the attributes. That of a key is empty, since a key says nothing of the id.</summary>
    public string[] AttributeHeadings { get; init; } = [];

    public int Count => Parts.Length;

    /// <summary>An id of several columns as outputs write it.</summary>
    public static string Join(IEnumerable<string> parts) => string.Join('_', parts);

    public static IdSet Of(string[] ids) =>
        new([""], Array.ConvertAll(ids, id => new[] { id }), Array.ConvertAll(ids, _ => Array.Empty<string>()));

    public string IdOf(int index) => Join(Parts[index]);
}
