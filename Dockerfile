FROM python:3.11-slim
COPY requirements/run.txt /tmp/run.txt
RUN pip install --no-cache-dir --no-deps -r /tmp/run.txt
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source && rm -r /tmp/source \
 && useradd --system --uid 10001 console && install -d -o console -m 700 /data /backups
USER 10001
ENV DISPATCHFALLBACK_DATA_DIR=/data PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["dispatchfallback", "serve", "--host", "0.0.0.0"]
