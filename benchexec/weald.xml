<?xml version="1.0"?>
<!-- The competition's categories of memory safety and the heap, and its limits,
     under the rules up to 2026: allocation never fails. Expects sv-benchmarks beside this folder. -->
<benchmark tool=".weald" timelimit="15 min" hardtimelimit="16 min" memlimit="15 GB" cpuCores="4">
  <resultfiles>**/witness.*</resultfiles>

  <!-- One for each property, because BenchExec names a run's log and witnesses by its run definition and task. -->
  <rundefinition name="MemSafety">
    <propertyfile>../sv-benchmarks/c/properties/valid-memsafety.prp</propertyfile>
    <tasks name="C.valid-memsafety.Arrays">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
      <includesfile>../sv-benchmarks/c/Heap-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Recursive.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.Heap">
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.LinkedLists">
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.Juliet">
      <includesfile>../sv-benchmarks/c/Juliet.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.Other">
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.SoftwareSystems-BusyBox">
      <includesfile>../sv-benchmarks/c/SoftwareSystems-BusyBox.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.SoftwareSystems-coreutils">
      <includesfile>../sv-benchmarks/c/SoftwareSystems-coreutils.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.SoftwareSystems-DeviceDriversLinux64">
      <includesfile>../sv-benchmarks/c/SoftwareSystems-DeviceDriversLinux64.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.SoftwareSystems-Other">
      <includesfile>../sv-benchmarks/c/SoftwareSystems-OpenBSD.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.SoftwareSystems-uthash">
      <includesfile>../sv-benchmarks/c/SoftwareSystems-uthash.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="MemCleanup">
    <propertyfile>../sv-benchmarks/c/properties/valid-memcleanup.prp</propertyfile>
    <tasks name="C.valid-memcleanup.Main">
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
      <includesfile>../sv-benchmarks/c/Juliet.set</includesfile>
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Recursive.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="ReachSafety">
    <propertyfile>../sv-benchmarks/c/properties/unreach-call.prp</propertyfile>
    <tasks name="C.unreach-call.Heap">
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
    </tasks>
  </rundefinition>
</benchmark>
