argosy_require(SQLite3 SQLite::SQLite3 libsqlite3-dev HINT "Only the examples need it: see ARGOSY_BUILD_EXAMPLES.")

function(argosy_add_example name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE argosy::main)
  argosy_add_warnings(${name})
  argosy_discover_tests(${name})
endfunction()

argosy_add_example(sqlite_storage sqlite/storage_test.cpp sqlite/store.cpp)
target_link_libraries(sqlite_storage PRIVATE SQLite::SQLite3)

argosy_add_example(sharing sharing/sharing_test.cpp)
argosy_add_example(interceptors extension/interceptors_test.cpp)
argosy_add_example(reporter extension/reporter_test.cpp)
