cmake_minimum_required(VERSION 3.13)
project(task_queue C)

add_library(queue src/list.c src/queue.c)
target_include_directories(queue PUBLIC include)
target_compile_definitions(queue PUBLIC TITLE_SIZE=16)

add_executable(todo tools/todo.c)
target_link_libraries(todo queue)

add_executable(queue_test tests/queue_test.c)
target_link_libraries(queue_test queue)

enable_testing()
add_test(NAME queue COMMAND queue_test)
