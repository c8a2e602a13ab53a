# Conda supplies Python. pip installs the package and its extras at the pinned versions.
name: dfpfa
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .[book,cluster,dev]
