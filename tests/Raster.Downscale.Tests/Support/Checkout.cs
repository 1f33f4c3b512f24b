using System.Diagnostics;

namespace Raster.Downscale.Tests.Support;

internal static class Checkout
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Real data and reference answers, which may not be redistributed and so lie beside the checkout.</summary>
    public static string Cases => Path.GetFullPath("../shared/cases", Root);

    public static string WhyNoCases =>
        Directory.Exists(Cases) ? null : "The real data and reference answers in ../shared/cases are not there.";

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>Runs a program, which must succeed, and returns its standard output.</summary>
    public static string Tool(string folder, string program, params string[] arguments)
    {
        var (status, output, errors) = Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder });
        Assert.True(status == 0, $"{program} failed: {output}{errors}");
        return output;
    }

    public static string Python(string folder, params string[] arguments) =>
        Tool(folder, Environment.GetEnvironmentVariable("DOWNSCALE_TEST_PYTHON") ?? "/usr/bin/python3", arguments);

    public static (int Status, string Output, string Errors) Start(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, errors.Result);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Raster.Downscale.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}

public sealed class CasesFactAttribute : FactAttribute
{
    public CasesFactAttribute() => Skip = Checkout.WhyNoCases;
}

public sealed class CasesTheoryAttribute : TheoryAttribute
{
    public CasesTheoryAttribute() => Skip = Checkout.WhyNoCases;
}
