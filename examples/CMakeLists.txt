_argosy_require(SQLite3 SQLite::SQLite3 libsqlite3-dev HINT "Only the examples need it: see ARGOSY_BUILD_EXAMPLES.")

function(argosy_add_example name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE argosy::main)
  _argosy_add_warnings(${name})
  # Your own project would call argosy_discover_tests. That function makes `ctest -R` fail while one of its programs is not
  # built, and here a contributor should be able to build and run a single test.
  add_test(NAME example_${name} COMMAND ${name})
endfunction()

argosy_add_example(sqlite_storage sqlite/storage_test.cpp sqlite/store.cpp)
target_link_libraries(sqlite_storage PRIVATE SQLite::SQLite3)

argosy_add_example(sharing sharing/sharing_test.cpp)
argosy_add_example(interceptors extension/interceptors_test.cpp)
argosy_add_example(reporter extension/reporter_test.cpp)

# Debian does not put PostgreSQL's server programs on the PATH.
file(GLOB postgres_folders /usr/lib/postgresql/*/bin)
list(SORT postgres_folders COMPARE NATURAL ORDER DESCENDING)
find_program(ARGOSY_INITDB initdb HINTS ${postgres_folders})
find_library(ARGOSY_HIREDIS hiredis)
find_package(PostgreSQL QUIET)
if(ARGOSY_INITDB AND ARGOSY_HIREDIS AND PostgreSQL_FOUND)
  argosy_add_example(key_value
    key_value/engines_test.cpp key_value/postgres_store.cpp key_value/redis_store.cpp key_value/sqlite_store.cpp)
  target_link_libraries(key_value PRIVATE SQLite::SQLite3 PostgreSQL::PostgreSQL "${ARGOSY_HIREDIS}")
  cmake_path(GET ARGOSY_INITDB PARENT_PATH postgres_programs)
  target_compile_definitions(key_value PRIVATE "POSTGRES_PROGRAMS=\"${postgres_programs}\"")
elseif(ARGOSY_BUILD_TESTS)
  message(WARNING "The key_value example is left out, and its test will fail. It needs PostgreSQL and Redis (on Debian "
    "and Ubuntu: apt-get install postgresql libpq-dev redis-server libhiredis-dev).")
endif()

# This target is never built. It gives clang-tidy the compile flags for the Bazel example.
add_library(bazel_example OBJECT EXCLUDE_FROM_ALL bazel/files_test.cpp)
target_link_libraries(bazel_example PRIVATE argosy::argosy)
