using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Formats.Yaml;

/// <summary>
/// Turns YAML into <see cref="Settings"/> records. A property may be <see cref="Text"/>, a number, a flag, an enum, another
/// block, a raw <see cref="YamlValue"/>, or an array or <see cref="Entries{T}"/> of those. One value may stand for a list of one.
/// </summary>
internal static class SettingsBinder
{
    /// <summary>Binds a block or throws every problem in it. <paramref name="name"/> is what messages call the block.</summary>
    public static T Bind<T>(YamlValue value, string name) => (T)Bind(typeof(T), value, name);

    /// <summary>Binds as much of the file's top level as is sound, and adds the problems of the rest.</summary>
    public static T BindRoot<T>(YamlMap map, ProblemList problems)
        where T : Settings => (T)Fill(typeof(T), map, "", problems);

    private static object Bind(Type declared, YamlValue value, string name)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (type == typeof(YamlValue))
            return value;
        if (value is YamlNothing)
            throw value.Location.Error($"'{name}' has no value.");

        var problems = new ProblemList();
        var bound = type switch
        {
            { IsArray: true } => BindList(type.GetElementType()!, value, name, problems),
            { IsGenericType: true } => BindEntries(type, value, name, problems),
            _ when type.IsSubclassOf(typeof(Settings)) => Fill(type, AsBlock(type, value, name), name, problems),
            _ => BindScalar(type, value, name),
        };
        problems.ThrowIfAny();
        return bound;
    }

    private static object BindScalar(Type type, YamlValue value, string name)
    {
        if (value is not YamlScalar { Value: var text })
            throw value.Location.Error($"'{name}' takes a single value, not a list or a block. If this is one, put it in quotes.");
        if (type == typeof(Text))
            return new Text(text, value.Location);
        if (type.IsEnum)
        {
            var choices = Enum.GetNames(type).ToDictionary(Words.SnakeCase);
            if (!choices.TryGetValue(text.ToLowerInvariant(), out var choice))
                throw value.Location.Error($"'{name}' cannot be '{text}'. Choose one of: {Words.List(choices.Keys)}.");
            return Enum.Parse(type, choice);
        }
        if (type == typeof(bool))
        {
            if (!bool.TryParse(text, out var flag))
                throw value.Location.Error($"'{name}' must be true or false, not '{text}'.");
            return flag;
        }
        if (type == typeof(int))
        {
            if (!int.TryParse(text, CultureInfo.InvariantCulture, out var whole))
                throw value.Location.Error($"'{name}' must be a whole number, not '{text}'.");
            return whole;
        }

        return Number(new Text(text, value.Location), $"'{name}'");
    }

    public static double Number(Text text, string what)
    {
        if (!double.TryParse(text.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) || !double.IsFinite(number))
            throw text.Location.Error($"{what} must be a number such as 12 or 0.5, not '{text}'.");
        return number;
    }

    private static Array BindList(Type itemType, YamlValue value, string name, ProblemList problems)
    {
        var items = (value as YamlList)?.Items ?? [value];
        var array = Array.CreateInstance(itemType, items.Count);
        foreach (var (index, item) in items.Index())
            problems.Try(() => array.SetValue(Bind(itemType, item, name), index));
        return array;
    }

    private static IList BindEntries(Type type, YamlValue value, string name, ProblemList problems)
    {
        var itemType = type.GetGenericArguments()[0];
        var entryType = typeof(ValueTuple<,>).MakeGenericType(typeof(Text), itemType);
        var entries = (IList)Activator.CreateInstance(type)!;
        if (value is not YamlMap map)
            throw value.Location.Error($"'{name}' takes names with values, as in {{name: value}}.");
        foreach (var (key, item) in map.Entries)
            problems.Try(() => entries.Add(Activator.CreateInstance(entryType, key, Bind(itemType, item, key.Value))));
        return entries;
    }

    private static YamlMap AsBlock(Type type, YamlValue value, string name)
    {
        if (value is YamlMap map)
            return map;
        var keys = KeysOf(type);
        var shorthand = keys.FirstOrDefault(key => key.Value.IsDefined(typeof(ShorthandAttribute))).Key;
        if (value is YamlScalar && shorthand is not null)
            return new YamlMap([(new Text(shorthand, value.Location), value)], value.Location);
        throw value.Location.Error(
            $"'{name}' takes settings, as in {{{keys.Keys.First()}: ...}}. Its keys are {Words.List(keys.Keys, 20)}."
        );
    }

    private static Settings Fill(Type type, YamlMap map, string name, ProblemList problems)
    {
        var settings = (Settings)Activator.CreateInstance(type)!;
        settings.Location = map.Location;
        settings.Block = map;
        var keys = KeysOf(type);

        // A required key that was only misspelt is not reported as missing too.
        var meant = new HashSet<string>();
        foreach (var (key, value) in map.Entries)
        {
            if (!keys.TryGetValue(key.Value, out var property))
            {
                meant.Add(Words.Nearest(key.Value, keys.Keys));
                problems.Add(key.Location, UnknownKeyMessage(name, key, value, keys.Keys));
            }
            else if (value is not YamlNothing)
            {
                settings.Given[key.Value] = value.Location;
                problems.Try(() => property.SetValue(settings, Bind(property.PropertyType, value, key.Value)));
            }
        }

        foreach (var (key, property) in keys)
        {
            if (property.IsDefined(typeof(RequiredMemberAttribute)) && !settings.Given.ContainsKey(key) && !meant.Contains(key))
                problems.Add(map.Location, $"{Title(name)} needs '{key}'.");
        }
        return settings;
    }

    /// <summary>Between braces, YAML cuts a value such as 0,5 or max(a, b) at its comma, and takes the rest for a key.</summary>
    private static string UnknownKeyMessage(string block, Text key, YamlValue value, IEnumerable<string> known)
    {
        if (value is YamlNothing && key.Value.All(char.IsAsciiDigit))
            return $"'{key}' was read as a key. Write numbers with a decimal point, as in 0.5.";
        if (value is YamlNothing && key.Value.AsSpan().ContainsAny("():"))
            return $"'{key}' was read as a key. Put a space after a key's colon, and quotes around an expression with commas.";
        return $"{Title(block)} has no key '{key}'. {Words.Suggest(key.Value, known, "keys")}";
    }

    private static string Title(string name) => name.Length == 0 ? "The pipeline" : $"'{name}'";

    public static Dictionary<string, PropertyInfo> KeysOf(Type type) =>
        type.GetProperties().ToDictionary(property => Words.SnakeCase(property.Name));
}
