# From the repository's root:  docker build --file docker/Dockerfile --tag bathtub .
FROM python:3.11-slim AS build
RUN python -m venv /opt/bathtub
ENV PATH=/opt/bathtub/bin:$PATH
WORKDIR /source
COPY pyproject.toml requirements.lock README.md ./
COPY alembic alembic
COPY docs/reference docs/reference
COPY reports reports
COPY service service
RUN pip install --constraint requirements.lock ".[postgres,mysql,mssql,oracle,parquet]"

FROM python:3.11-slim
RUN useradd --uid 1000 --create-home bathtub && install --directory --owner bathtub /plant
COPY --from=build /opt/bathtub /opt/bathtub
ENV PATH=/opt/bathtub/bin:$PATH
# Writable whichever user the container is run as.
ENV MPLCONFIGDIR=/tmp/matplotlib
USER 1000
WORKDIR /plant
VOLUME /plant
EXPOSE 8000
# Stale logs or waiting mail are no reason to restart a container: watch those with `bathtub status`.
HEALTHCHECK --interval=1m --timeout=20s --start-period=1m CMD ["bathtub", "status", "--alive"]
ENTRYPOINT ["bathtub"]
CMD ["serve", "--publish"]
