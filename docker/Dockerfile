# From the checkout's root: docker build -f docker/Dockerfile -t downscale .
FROM mcr.microsoft.com/dotnet/sdk:10.0-noble AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
COPY testdata/country testdata/country
RUN dotnet publish src/Raster.Downscale.Cli --configuration Release --output /app \
    --use-current-runtime --self-contained false -p:PublishReadyToRun=true

FROM mcr.microsoft.com/dotnet/runtime:10.0-noble
RUN apt-get update \
    && apt-get install -y --no-install-recommends libgdal34t64 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /app /app
COPY LICENSE THIRD-PARTY-NOTICES.md /app/
COPY licenses /app/licenses
# The base image's unprivileged user, by number, so that Kubernetes can tell it is not root.
USER 1654:1654
WORKDIR /data
ENTRYPOINT ["dotnet", "/app/downscale.dll"]
CMD ["--help"]
