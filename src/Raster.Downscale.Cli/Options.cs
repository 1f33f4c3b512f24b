using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.RegularExpressions;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Cli;

/// <summary>The arguments and options that the commands share, and what they come to.</summary>
internal sealed partial class Options
{
    private const int MostShards = 10_000;

    public Argument<string> Pipeline { get; } = new("PIPELINE") { Description = "The pipeline's YAML file." };

    public Option<string> Out { get; } =
        Parsed("--out", "DIR", "The output folder, in place of the pipeline's own.", "a folder", text => text is "" ? null : text);

    public Option<string[]> Set { get; } =
        new("--set") { Description = "Change a setting, as in tables.harvested.where.year=2023. May be repeated.", HelpName = "KEY=VALUE" };

    public Option<int?> Threads { get; } =
        Parsed(
            "--threads",
            "N",
            "The most threads to use; all cores by default. The outputs do not depend on it.",
            "a whole number from 1 up",
            text => Count(text, int.MaxValue)
        );

    public Option<long?> Memory { get; } =
        Parsed(
            "--memory",
            "SIZE",
            "The memory to stay within, as in 2GB. The outputs do not depend on it.",
            "a size with its unit, such as 2GB or 800MB",
            Bytes
        );

    public Option<string[]> Only { get; } =
        new("--only")
        {
            Description = "Solve only these partitions.",
            HelpName = "ID,ID",
            Validators = { RefuseNoIds },
        };

    public Option<(int, int)?> Shard { get; } =
        Parsed<(int, int)?>(
            "--shard",
            "I/N",
            "Solve and store one share of the partitions, for 'merge' to put together.",
            "a share such as 3/16, counted from 1",
            text =>
                text.Split('/') is [var number, var count] && Count(count, MostShards) is { } shards && Count(number, shards) is { } shard
                    ? (shard, shards)
                    : null
        );

    public Option<bool> Force { get; } = new("--force") { Description = "Solve partitions again even if nothing has changed." };

    public Option<bool> Quantities { get; } =
        new("--quantities") { Description = "List what each table, layer and result is: an amount or a rate, and in which unit." };

    public Option<bool> Quiet { get; } = new("--quiet") { Description = "Print errors only. Notes are still kept in run.json." };

    public Option<int?> Shards { get; } =
        Parsed(
            "--shards",
            "N",
            "The number of jobs in the array; 16 by default, and at most one for each partition.",
            $"a whole number from 1 to {MostShards}",
            text => Count(text, MostShards)
        );

    public Argument<string[]> Sbatch { get; } =
        new("SBATCH-OPTIONS")
        {
            Description = "After --: options for sbatch, as in -- --time=2:00:00 --mem=8G.",
            Arity = ArgumentArity.ZeroOrMore,
        };

    /// <summary>An option whose parser gives null for what it cannot read.</summary>
    public static Option<T> Parsed<T>(string name, string helpName, string description, string takes, Func<string, T?> parse) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[^1].Value);
                if (value is null)
                    result.AddError($"{name} takes {takes}, not '{result.Tokens[^1].Value}'.");
                return value;
            },
        };

    /// <summary>The cores that Slurm has given this job, if it is one, and else all.</summary>
    public static int UsualThreads(Func<string, string?> environment) =>
        Math.Min(
            Environment.ProcessorCount,
            Count(environment("SLURM_CPUS_PER_TASK") ?? environment("SLURM_CPUS_ON_NODE"), int.MaxValue) ?? int.MaxValue
        );

    public Pipeline Load(ParseResult call) => Pipelines.Pipeline.Load(call.GetRequiredValue(Pipeline), call.GetValue(Set) ?? []);

    public RunOptions ForRun(ParseResult call) =>
        new()
        {
            OutputDirectory = call.GetValue(Out),
            Threads = call.GetValue(Threads) ?? UsualThreads(Environment.GetEnvironmentVariable),
            Memory = call.GetValue(Memory),
            Only = Ids(call.GetValue(Only) ?? []),
            Shard = call.GetValue(Shard),
            Force = call.GetValue(Force),
            ListQuantities = call.GetValue(Quantities),
        };

    /// <summary>The words after --. Any before it that nothing else took are slips.</summary>
    public string[] ForSbatch(ParseResult call)
    {
        var (words, after) = (
            call.GetValue(Sbatch) ?? [],
            call.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count()
        );
        return words.Length <= after
            ? words
            : throw new CallException(
                $"'{call.CommandResult.Command.Name}' does not take '{words[0]}'. "
                    + "Options for sbatch go after --, and the times of --cron in quotes."
            );
    }

    /// <summary>The pipeline and those of the options that were given, as words that mean the same in any working folder.</summary>
    public List<string> Repeat(ParseResult call, params Option[] more)
    {
        List<string> words = [Path.GetFullPath(call.GetRequiredValue(Pipeline))];
        if (call.GetValue(Out) is { } folder)
            words.AddRange([Out.Name, Path.GetFullPath(folder)]);
        foreach (
            var given in new Option[] { Set, Threads, Memory }
                .Concat(more)
                .Select(call.GetResult)
                .OfType<OptionResult>()
                .Where(given => !given.Implicit)
        )
        {
            words.AddRange(
                given.Tokens.Count == 0 ? [given.Option.Name] : given.Tokens.SelectMany(token => new[] { given.Option.Name, token.Value })
            );
        }
        return words;
    }

    private static string[] Ids(IEnumerable<string> lists) =>
        [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

    private static void RefuseNoIds(OptionResult result)
    {
        if (!result.Implicit && Ids(result.Tokens.Select(token => token.Value)).Length == 0)
            result.AddError("--only takes ids with commas between them.");
    }

    private static int? Count(string? text, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count > 0 && count <= most ? count : null;

    private static long? Bytes(string text) =>
        Size().Match(text) is { Success: true, Groups: var parts }
        && double.Parse(parts[1].Value, CultureInfo.InvariantCulture)
            * Math.Pow(1024, "KMGT".IndexOf(parts[2].Value, StringComparison.OrdinalIgnoreCase) + 1)
            is >= 1024
                and < 1e18
                and var bytes
            ? (long)bytes
            : null;

    [GeneratedRegex(@"^\s*([0-9]+(?:\.[0-9]+)?)\s*([KMGT])(?:i?B)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
