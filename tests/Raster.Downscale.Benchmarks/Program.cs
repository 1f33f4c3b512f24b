using System.Globalization;
using Raster.Downscale.Benchmarks;
using Raster.Downscale.Benchmarks.Synthetic;

switch (args)
{
    case ["kernel"]:
        KernelBenchmark.Run();
        BalanceBenchmark.Run();
        return 0;
    case ["solve", var folder, var kind, var threads]:
        PeerBenchmarks.Solve(folder, isFilled: kind == "filled", int.Parse(threads, CultureInfo.InvariantCulture));
        return 0;
    case ["stream", var threads]:
        PeerBenchmarks.Stream(int.Parse(threads, CultureInfo.InvariantCulture));
        return 0;
    case ["threads"]:
        PeerBenchmarks.Threads();
        return 0;
    case ["cover", var zones, var every, var answer]:
        PeerBenchmarks.Cover(zones, int.Parse(every, CultureInfo.InvariantCulture), answer);
        return 0;
    case ["withhold", var table, var into]:
        Withholding.Split(table, into);
        return 0;
    case ["series", var folder, var districts, var crops, var years, ("drift" or "rotation") and var kind]:
        int[] counts = [.. new[] { districts, crops, years }.Select(int.Parse)];
        DistrictSeries.Write(folder, counts[0], counts[1], counts[2], rotates: kind == "rotation");
        return 0;
    case ["world", var folder]:
        new WorldWriter(folder, arcminutes: 5, countries: 200, crops: WorldWriter.MostCrops).Write();
        return 0;
    case ["world", var folder, var cell, var count, var items]
        when int.TryParse(cell, out var arcminutes)
            && arcminutes > 0
            && 10800 % arcminutes == 0
            && int.TryParse(count, out var countries)
            && countries is > 0 and <= WorldWriter.MostCountries
            && int.TryParse(items, out var kinds)
            && kinds > 0
            && kinds <= WorldWriter.MostCrops:
        new WorldWriter(folder, arcminutes, countries, kinds).Write();
        return 0;
    case ["stations", var folder, var count]:
        using (var writer = new CountryWriter(folder, scale: 1, seed: 7))
            writer.WriteStations(int.Parse(count, CultureInfo.InvariantCulture));
        return 0;
    case ["generate", var folder, .. var numbers]
        when numbers.Length <= 2 && numbers.All(text => int.TryParse(text, out var number) && number > 0):
        int[] given = [.. numbers.Select(int.Parse)];
        using (var writer = new CountryWriter(folder, scale: given is [var scale, ..] ? scale : 1, seed: given is [_, var seed] ? seed : 7))
            writer.Write();
        return 0;
    default:
        Console.Error.WriteLine(
            "Usage: kernel | withhold TABLE FOLDER | generate FOLDER [SCALE [SEED]] | series FOLDER DISTRICTS CROPS YEARS "
                + "drift|rotation | stations FOLDER COUNT | world FOLDER [ARCMIN COUNTRIES CROPS]"
                + ", or what scripts/peers asks for"
        );
        return 2;
}
