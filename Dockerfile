FROM python:3.12-slim

RUN useradd --create-home --uid 1000 epiexp
WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY .streamlit .streamlit
COPY app.py .
COPY pages pages
COPY epiexp epiexp
RUN python -m compileall -q epiexp

USER 1000
ENV STREAMLIT_SERVER_HEADLESS=true STREAMLIT_SERVER_ADDRESS=0.0.0.0 STREAMLIT_SERVER_MAX_UPLOAD_SIZE=16
EXPOSE 8501
HEALTHCHECK --start-period=20s CMD ["python", "-m", "epiexp.ui.hosting.health"]
CMD ["python", "-m", "epiexp"]
