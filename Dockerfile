FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Build.targets Directory.Packages.props ./
COPY wwwroot wwwroot
COPY src src
RUN dotnet publish src/IngestStudio -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# APP_UID is the base image's unprivileged user. A new volume takes its owner from this folder.
RUN mkdir /data && chown "$APP_UID:$APP_UID" /data
USER $APP_UID
WORKDIR /data
VOLUME /data
ENV PATH=/app:$PATH
ENV INGESTSTUDIO_HOME=/data
ENV INGESTSTUDIO_LOG_FORMAT=json
# An address that is not loopback turns sign-in on.
ENV ASPNETCORE_URLS=http://0.0.0.0:5170
EXPOSE 5170
# The image has no HTTP client but bash.
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s \
  CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/5170 && printf 'GET /readyz HTTP/1.0\\r\\nHost: localhost\\r\\n\\r\\n' >&3 && grep -q '^HTTP/1.1 200' <&3"]
ENTRYPOINT ["ingeststudio"]
CMD ["serve", "--no-browser"]
