project(
  'lattice-tui',
  'c',
  'fortran',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'fortran_std=f2008'],
)

py = import('python').find_installation(pure: false)

subdir('fortran')

# install_subdir excludes only by exact path, so list every folder that may hold bytecode.
list_caches = '''
import glob
for top in ('lattice_tui', 'analysis'):
    print(*(folder + '__pycache__' for folder in ['', *glob.glob('**/', root_dir=top, recursive=True)]))
'''
caches = run_command(py, '-c', list_caches, check: true).stdout().split()

# lattice_tui/analysis is a link for mypy and editors; the package itself is installed from analysis/.
install_subdir(
  'lattice_tui',
  install_dir: py.get_install_dir(),
  exclude_directories: caches + ['analysis'],
  exclude_files: ['analysis'],
)
install_subdir('analysis', install_dir: py.get_install_dir() / 'lattice_tui', exclude_directories: caches)
