site_name: postproc
use_directory_urls: false  # so that the site opens from a folder, with no server
exclude_docs: __pycache__/

theme:
  name: readthedocs
  highlightjs: false  # it would come from the network
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guides:
      - guides/getting-started.md
      - init on a frame: guides/init-frames.md
      - From OpenSeesPy: guides/tutorial-opensees.md
      - From CSV tables: guides/tutorial-tables.md
      - guides/structures-3d.md
      - Plane and solid meshes: guides/init-continua.md
      - guides/reports.md
      - guides/remedies.md
      - guides/viewing.md
      - guides/studies.md
      - guides/plugins.md
  - Formats:
      - formats/result-files.md
      - formats/opensees.md
      - formats/opensees-beams.md
      - formats/mpco.md
      - formats/opstool.md
      - formats/midas-csi.md
      - formats/lsdyna-abaqus.md
      - formats/tables.md
      - formats/vtk-xdmf.md
      - formats/calculix-exodus.md
      - formats/confirmed.md
      - formats/limits.md
  - Checks:
      - checks/methods.md
      - checks/panels.md
      - checks/doubts.md
      - checks/bending.md
      - checks/other-codes.md
      - checks/durability.md
      - checks/clauses.md
      - checks/damage.md
      - checks/prestress.md
      - checks/reliability.md
      - checks/validation.md
  - Reference:
      - reference/case-file.md
      - reference/sections.md
      - reference/output.md
      - reference/python.md
      - reference/performance.md
      - reference/architecture.md
