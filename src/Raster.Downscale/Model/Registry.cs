namespace Raster.Downscale.Model;

/// <summary>
/// Things by their name in the pipeline. One that could not be read keeps its name, so that what uses it stops without a second,
/// false error.
/// </summary>
internal sealed class Registry<T>(string noun)
    where T : class
{
    private readonly OrderedDictionary<string, T?> _items = [];

    public IEnumerable<string> Names => _items.Keys;

    /// <summary>Those that could be read.</summary>
    public IEnumerable<T> Sound => _items.Values.OfType<T>();

    public bool AnyBroken => _items.ContainsValue(null);

    /// <summary>Null marks the thing as broken.</summary>
    public void Set(string name, T? item) => _items[name] = item;

    public bool Contains(string name) => _items.ContainsKey(name);

    public T Get(Text name)
    {
        if (!_items.TryGetValue(name.Value, out var item))
            throw name.Location.Error($"There is no {noun} '{name}'. {Words.Suggest(name.Value, Names, noun + "s")}");
        return item ?? throw PipelineException.AlreadyReported();
    }
}
