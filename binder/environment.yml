# Binder reads this file, not the one in the root. These are the versions that the lessons were run with.
name: scc-kit
channels:
  - conda-forge
dependencies:
  - python=3.11
  - glpk=5.0
  - pip
  - pip:
      - altair==6.4.0
      - anywidget==0.11.0
      - charset-normalizer==3.5.3
      - highspy==1.16.1
      - ipywidgets==8.1.9
      - joblib==1.6.0
      - jupyterlab==4.7.0
      - nbclient==0.11.0
      - nbformat==5.11.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - ortools==9.15.6755
      - pandas==3.1.2
      - pillow==13.0.0
      - psutil==7.2.2
      - pyomo==6.11.0
      - scipy==1.17.1
      - swiglpk==5.0.13
      - tqdm==4.70.2
      - vl-convert-python==1.9.0.post1
