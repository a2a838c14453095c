# Sourced by the scripts that compile for other platforms.

zig_toolchain=-DCMAKE_TOOLCHAIN_FILE=$PWD/cmake/Zig.cmake

# The same Zig that pip fetches on Windows.
install_zig() {
  pip install --quiet "$(sed -n 's/^ZIG = "\(.*\)"/\1/p' cmake/build_backend.py)"
  TRIGQUAD_ZIG=$(python -c 'import ziglang; print(ziglang.__path__[0])')/zig
  export TRIGQUAD_ZIG
}
