fc = meson.get_compiler('fortran')
if fc.get_id() != 'gcc' or fc.version().version_compare('<12')
  error('lattice-tui needs gfortran 12 or later')
endif

numpy_paths = run_command(
  py, '-c', 'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().split('\n')
numpy_args = ['-I' + numpy_paths[0], '-I' + numpy_paths[1], '-DNPY_NO_DEPRECATED_API=NPY_1_9_API_VERSION']
f2py_support = custom_target(
  output: 'fortranobject.c',
  command: [
    py, '-c', 'import shutil, sys; shutil.copyfile(*sys.argv[1:])', numpy_paths[1] / 'fortranobject.c', '@OUTPUT@',
  ],
)

sources = files(
  'constants.f90',
  'alignment.f90',
  'formulas/elementary.f90',
  'formulas/programs.f90',
  'models/packing.f90',
  'models/shapes.f90',
  'models/fluxes.f90',
  'models/sweeps.f90',
  'models/free_ends.f90',
  'models/lattices.f90',
  'models/flux_lattices.f90',
  'models/volterra.f90',
  'models/chains.f90',
  'models/rate_lattices.f90',
  'models/catalogue.f90',
  'lattice/schemes.f90',
  'lattice/problems.f90',
  'lattice/extrema.f90',
  'lattice/activity.f90',
  'lattice/layouts.f90',
  'lattice/pieces.f90',
  'lattice/rims.f90',
  'lattice/transfers.f90',
  'lattice/ends.f90',
  'lattice/split_ends.f90',
  'lattice/splitting.f90',
  'lattice/runge_kutta.f90',
  'lattice/blocks.f90',
  'lattice/invariants.f90',
  'lattice/collisions.f90',
  'lattice/refinement.f90',
  'lattice/blow_up.f90',
  'lattice/driver.f90',
  'waves/cosines.f90',
  'waves/nonlinearity.f90',
  'waves/krylov.f90',
  'waves/periodic.f90',
  'waves/localised.f90',
  'waves/two_component.f90',
  'binding/lattice_binding.f90',
  'binding/wave_binding.f90',
  'binding/cpu.c',
)

# Every variant must give the same bits: so no fused multiply-add, no fast-math, and none of glibc's vector
# maths functions, which -nostdinc leaves undeclared.
same_bits = [
  '-ffp-contract=off',
  '-nostdinc',
  '-fintrinsic-modules-path', run_command(fc.cmd_array(), '-print-file-name=finclude', check: true).stdout().strip(),
]

# None of these changes a value. Without traps, a choice between two values can be vectorised.
speed = ['-fopenmp', '-fno-semantic-interposition', '-fno-tree-loop-distribute-patterns', '-fno-trapping-math']

# Copy a routine for each constant that it is called with, and inline across modules: see models/shapes.f90.
speed += ['--param=ipa-cp-eval-threshold=1', '--param=ipa-cp-unit-growth=300', '--param=ipa-cp-value-list-size=16']
speed += ['--param=max-inline-insns-auto=120', '--param=large-function-growth=1000']
hide_routines = '-Wl,--version-script=' + meson.current_source_dir() / 'binding/exports.map'
linking = ['-ffp-contract=off']
if fc.links('end', args: ['-flto', hide_routines], name: 'link-time optimisation')
  speed += ['-flto', '-flto-partition=one']
  linking += hide_routines
endif

# One extension for each CPU variant, since their module symbols would clash in one.
variants = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  variants += {
    'avx2': ['-march=x86-64-v3'],
    'avx512': ['-march=x86-64-v4', '-mprefer-vector-width=512'],
  }
endif

# A build for testing, which stops at any index outside an array. One variant is enough, and it need not be fast.
if get_option('checked')
  variants = {'baseline': ['-fcheck=all,no-array-temps', '-g', '-O2', '-Wno-unused-dummy-argument']}
  speed = ['-fopenmp']
endif

foreach variant, flags : variants
  module = '_' + variant
  signatures = configure_file(
    input: 'binding/kernels.pyf.in',
    output: module + '.pyf',
    configuration: {'module': module},
  )
  wrapper = custom_target(
    input: signatures,
    output: module + 'module.c',
    command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
  )
  py.extension_module(
    module,
    sources + [wrapper, f2py_support],
    c_args: numpy_args,
    fortran_args: same_bits + flags + speed,
    link_args: linking + flags + speed,
    link_language: 'fortran',
    install: true,
    subdir: 'lattice_tui/kernels',
  )
endforeach
