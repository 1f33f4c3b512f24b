using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines;

/// <summary>The JSON Schema of a pipeline file, worked out from the settings records as <see cref="SettingsBinder"/> reads them.</summary>
internal sealed class PipelineSchema
{
    private readonly JsonObject _definitions = [];

    public static string Write()
    {
        var schema = new PipelineSchema();
        schema._definitions["text"] = Of("string", "number", "boolean", "null");
        var root = schema.Block(typeof(PipelineSettings));
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "A Raster.Downscale pipeline");
        root["definitions"] = schema._definitions;
        return root.ToJsonString(
                new JsonSerializerOptions
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            ) + "\n";
    }

    private static JsonObject Of(params string[] types) => new() { ["type"] = types is [var only] ? only : Strings(types) };

    private static JsonArray Strings(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    private static JsonObject Either(params JsonNode[] forms) => new() { ["anyOf"] = new JsonArray(forms) };

    private static JsonObject Reference(string name) => new() { ["$ref"] = "#/definitions/" + name };

    private static JsonObject Closed(JsonObject properties) =>
        new()
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["additionalProperties"] = false,
        };

    /// <summary><paramref name="held"/> is what a value that is bound later will be bound to.</summary>
    private JsonObject For(Type declared, Type? held = null) =>
        (Nullable.GetUnderlyingType(declared) ?? declared) switch
        {
            var type when type == typeof(YamlValue) => held is null ? [] : For(held),
            var type when type == typeof(Text) => Reference("text"),
            var type when type == typeof(bool) => Of("boolean"),
            var type when type == typeof(int) => Of("integer"),

            // YAML 1.1 reads 1e-7 as text.
            var type when type == typeof(double) => new()
            {
                ["type"] = Strings(["number", "string"]),
                ["pattern"] = "^[-+]?[0-9.]+([eE][-+]?[0-9]+)?$",
            },
            var type when type == typeof(Step) => Named("step", Steps),
            { IsEnum: true } type => new() { ["enum"] = Strings(Enum.GetNames(type).Select(Words.SnakeCase)) },
            { IsArray: true } type => Either(
                For(type.GetElementType()!),
                new JsonObject { ["type"] = "array", ["items"] = For(type.GetElementType()!) }
            ),
            { IsGenericType: true } type => new()
            {
                ["type"] = "object",
                ["additionalProperties"] = For(type.GetGenericArguments()[0], held),
            },
            var type => Named(Words.SnakeCase(type.Name.Replace("Settings", "", StringComparison.Ordinal)), () =>
                type.GetProperties().Any(property => property.IsDefined(typeof(ShorthandAttribute)))
                    ? Either(Reference("text"), Block(type))
                    : Block(type)
            ),
        };

    private JsonObject Named(string name, Func<JsonObject> define)
    {
        // Marked first, since a layer's cases are layers.
        if (_definitions.TryAdd(name, null))
            _definitions[name] = define();
        return Reference(name);
    }

    private JsonObject Block(Type type)
    {
        var keys = SettingsBinder.KeysOf(type);
        var block = Closed([
            .. keys.Select(key =>
                KeyValuePair.Create(key.Key, (JsonNode?)For(key.Value.PropertyType, key.Value.GetCustomAttribute<HoldsAttribute>()?.Type))
            ),
        ]);
        if (
            keys.Where(key => key.Value.IsDefined(typeof(RequiredMemberAttribute))).Select(key => key.Key).ToList() is
            { Count: > 0 } required
        )
        {
            block["required"] = Strings(required);
        }
        return block;
    }

    private JsonObject Steps()
    {
        var step = Closed([.. Verbs.SettingsTypes.Select(verb => KeyValuePair.Create(verb.Key, (JsonNode?)For(verb.Value)))]);
        (step["minProperties"], step["maxProperties"]) = (1, 1);
        return step;
    }
}
