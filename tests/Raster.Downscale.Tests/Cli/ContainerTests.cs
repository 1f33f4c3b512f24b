using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Tests.Cli;

/// <summary>What can be told of the files in docker/ without a container engine.</summary>
public class ContainerTests : Sandbox
{
    private static readonly string[][] Dockerfile =
    [
        .. File.ReadLines(Checkout.PathOf("docker/Dockerfile")).Select(line => line.Split(' ')),
    ];

    [Fact]
    public void The_image_is_built_from_files_that_exist() =>
        Assert.All(Dockerfile.Where(line => line is ["COPY", not ['-', ..], ..]).SelectMany(line => line[1..^1]), source =>
            Assert.True(Path.Exists(Checkout.PathOf(source)), source)
        );

    [Fact]
    public void The_cron_job_runs_as_the_images_user_with_a_call_that_the_command_takes()
    {
        var job = YamlReader.ReadFile(File.ReadAllText(Checkout.PathOf("docker/cronjob.yaml")), "cronjob.yaml");
        static YamlValue At(YamlValue value, string path) => path.Split('.').Aggregate(value, (map, key) => ((YamlMap)map)[key]);
        var pod = At(job, "spec.jobTemplate.spec.template.spec");
        var user = ((YamlScalar)At(pod, "securityContext.runAsUser")).Value;
        var arguments = (YamlList)At(((YamlList)At(pod, "containers")).Items[0], "args");

        Assert.NotEqual("0", user);
        Assert.Equal(["USER", $"{user}:{user}"], Dockerfile.Last(line => line[0] == "USER"));
        Downscale([.. arguments.Items.Select(word => ((YamlScalar)word).Value.Replace("/data", Folder))])
            .Fails(2, "There is no such pipeline file");
    }
}
