# From the root of the checkout: docker build --file deploy/Dockerfile --tag mtc:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.*.props ./
COPY src src
RUN dotnet publish src/Cluster.Node --configuration Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true --output out

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /source/out /opt/mtc
RUN ln -s /opt/mtc/mtc /usr/local/bin/mtc && install -d -o 1654 -g 1654 /var/lib/mtc
USER 1654:1654
WORKDIR /var/lib/mtc
ENV MTC_DATA=/var/lib/mtc
EXPOSE 4053 5000
ENTRYPOINT ["mtc"]
CMD ["node"]
