namespace Raster.Downscale.Formats.Yaml;

/// <summary>
/// A block of a pipeline file. Each public property of a derived record is a key, in snake case; see
/// <see cref="SettingsBinder"/> for the types that it may have.
/// </summary>
internal abstract record Settings
{
    internal SourceLocation Location { get; set; }

    /// <summary>The block that it was bound from.</summary>
    internal YamlMap? Block { get; set; }

    /// <summary>The keys that were given, and where their values stand.</summary>
    internal Dictionary<string, SourceLocation> Given { get; } = [];

    internal SourceLocation LocationOf(string key) => Given.GetValueOrDefault(key, Location);
}

/// <summary>Marks the key that a block stands for when it is written as a single value.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ShorthandAttribute : Attribute;

/// <summary>Marks a key that names tables of amounts, which tells their kind where nothing else does.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class AmountsAttribute : Attribute;

/// <summary>Tells the schema what a raw value will be bound to later.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class HoldsAttribute(Type type) : Attribute
{
    public Type Type => type;
}

/// <summary>Values under names that users choose, in the order written.</summary>
internal sealed class Entries<T> : List<(Text Name, T Value)>;
