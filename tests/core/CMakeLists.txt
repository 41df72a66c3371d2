target_link_libraries(core_tests PRIVATE ZLIB::ZLIB)
