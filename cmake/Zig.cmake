# A toolchain file for the Clang that comes with Zig. It brings its own libc++ and the headers of each
# system. The environment names the program in TRIGQUAD_ZIG, and the target in TRIGQUAD_ZIG_TARGET.

file(TO_CMAKE_PATH "$ENV{TRIGQUAD_ZIG}" zig)
set(target "$ENV{TRIGQUAD_ZIG_TARGET}")

if(NOT CMAKE_HOST_WIN32)
  string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR "${target}")
  if(target MATCHES windows)
    set(CMAKE_SYSTEM_NAME Windows)
  elseif(target MATCHES macos)
    set(CMAKE_SYSTEM_NAME Darwin)
    # Zig cannot link a bundle. Python loads a shared library just as well.
    set(CMAKE_PROJECT_INCLUDE "${CMAKE_BINARY_DIR}/zig/rules.cmake")
    file(WRITE "${CMAKE_PROJECT_INCLUDE}" "set(CMAKE_SHARED_MODULE_CREATE_CXX_FLAGS -shared)")
  endif()
endif()

# CMake wants a program for each tool, where Zig has a command.
function(zig_tool variable command)
  set(script "${CMAKE_BINARY_DIR}/zig/${variable}")
  if(CMAKE_HOST_WIN32)
    string(APPEND script .cmd)
    # By the variable: cmd would misread a path with letters beyond ASCII, as in a user's name.
    file(WRITE "${script}" "@\"%TRIGQUAD_ZIG%\" ${command} %*\n")
  else()
    file(WRITE "${script}" "#!/bin/sh\nexec \"${zig}\" ${command} \"$@\"\n")
    file(CHMOD "${script}" PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endif()
  set(${variable} "${script}" CACHE FILEPATH "")
endfunction()
zig_tool(CMAKE_AR ar)
zig_tool(CMAKE_RANLIB ranlib)
zig_tool(CMAKE_RC_COMPILER rc)

# Without a target, Zig would compile for this very processor.
set(CMAKE_CXX_COMPILER "${zig}" c++ -target ${target})
set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
