FROM python:3.13-slim

ENV ARRAYDASH_CACHE_DIR=/var/cache/arraydash

WORKDIR /src
COPY pyproject.toml constraints.txt README.md app.py ./
COPY arraydash arraydash
COPY assets assets
COPY callbacks callbacks
COPY layouts layouts
RUN pip install --no-cache-dir -c constraints.txt ".[celery]" \
    && useradd --uid 10001 --create-home arraydash \
    && install -d -o arraydash -m 700 /var/cache/arraydash

USER 10001
WORKDIR /home/arraydash
VOLUME /var/cache/arraydash
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8050/healthz')"]
# gunicorn. Inside a container it must listen on every address: publish the port with care.
CMD ["arraydash", "serve", "--host", "0.0.0.0"]
