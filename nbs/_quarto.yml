# nbdev looks for this file here. Edit the one at the top of the repository.
project:
  type: website

metadata-files: [../_quarto.yml]
