# For conda users, from a clone: conda env create -f environment.yml
# A test keeps this list in step with pyproject.toml.
name: fatiguekit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0,<3
  - scipy>=1.15,<2
  - numba>=0.61,<1
  - lazy-loader>=0.4,<1
  - pandas>=2.2,<4
  - python-calamine>=0.4,<1
  - pydantic>=2.10,<3
  - tomli>=2.1,<3
  - tomli-w>=1.1,<2
  - typer>=0.16,<1
  - rich>=13.9,<16
  - bokeh>=3.9,<4
  - holoviews>=1.23,<2
  - panel>=1.9,<2
  - jinja2>=3.1,<4
  - ipywidgets>=8.1,<9
  - jupyterlab>=4.4,<5
  - markdown-it-py>=3,<5
  - pygments>=2.17,<3
  - matplotlib>=3.9,<4
  - ipython>=8.18,<10
  - traitlets>=5.13,<6
  - tornado>=6.4,<7
  - pip
  - pip:
      - --editable .[formats]
