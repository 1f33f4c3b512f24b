namespace Raster.Downscale.Model;

/// <summary>
/// Things by their name in the pipeline. A broken one keeps its name, so that its users stop without a second, false
/// complaint.
/// </summary>
internal sealed class Registry<T>(string noun, Action<T>? onUse = null)
    where T : class
{
    private readonly OrderedDictionary<string, T?> _items = [];

    public IEnumerable<string> Names => _items.Keys;

    public IEnumerable<T> Sound => _items.Values.OfType<T>();

    public bool AnyBroken => _items.ContainsValue(null);

    /// <summary>Null marks the thing as broken.</summary>
    public void Set(string name, T? item) => _items[name] = item;

    public bool Contains(string name) => _items.ContainsKey(name);

    public T Get(Text name)
    {
        var found = _items.TryGetValue(name.Value, out var item)
            ? item ?? throw PipelineException.AlreadyReported()
            : throw name.Location.Error($"There is no {noun} '{name}'. {Words.Suggest(name.Value, Names, noun + "s")}");
        onUse?.Invoke(found);
        return found;
    }
}
