# A room may use only those before it.
foreach(room IN ITEMS model sweep potentials terms states)
  add_subdirectory(${room})
endforeach()
