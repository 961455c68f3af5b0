# conda env create -f environment.yml && conda activate scc-kit && scc-kit lab
name: scc-kit
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # conda takes the newest allowed, and wheels lag behind a new Python
  - glpk
  - pip
  - pip:
      - altair>=5.5
      - anywidget>=0.9
      - charset-normalizer>=3.3
      - highspy>=1.12
      - ipywidgets>=8.1
      - joblib>=1.4
      - jupyterlab>=4.2
      - nbclient>=0.10
      - nbformat>=5.10
      - numba>=0.60
      - numpy>=1.26
      - openpyxl>=3.1
      - pandas>=2.2
      - pillow>=10
      - psutil>=5.9
      - pyomo>=6.9
      - scipy>=1.13
      - swiglpk>=5.0.10
      - tqdm>=4.66
      - vl-convert-python>=1.7
      - --editable .[cp]
