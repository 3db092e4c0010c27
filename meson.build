project(
  'lattice-tui',
  'c',
  'fortran',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'fortran_std=f2008'],
)

py = import('python').find_installation(pure: false)

subdir('fortran')

caches = ['__pycache__']
foreach package : ['cli', 'figures', 'files', 'kernels', 'plots', 'reproduce', 'sweeps', 'ui', 'ui/widgets', 'waves']
  caches += package / '__pycache__'
endforeach

# lattice_tui/analysis is a link for mypy and editors; the package itself is installed from analysis/.
install_subdir(
  'lattice_tui',
  install_dir: py.get_install_dir(),
  exclude_directories: caches + ['analysis'],
  exclude_files: ['analysis'],
)
install_subdir('analysis', install_dir: py.get_install_dir() / 'lattice_tui', exclude_directories: caches)
