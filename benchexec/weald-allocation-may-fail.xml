<?xml version="1.0"?>
<!-- The competition's heap categories and limits, under the rules of 2027: allocation may fail.
     Expects sv-benchmarks beside this folder. -->
<benchmark tool=".weald" timelimit="15 min" hardtimelimit="16 min" memlimit="15 GB" cpuCores="4">
  <resultfiles>**/witness.*</resultfiles>
  <option name="--allocation-may-fail"/>

  <!-- One for each property, because BenchExec names a run's log and witnesses by its run definition and task. -->
  <rundefinition name="MemSafety">
    <propertyfile>../sv-benchmarks/c/properties/valid-memsafety.prp</propertyfile>
  </rundefinition>
  <rundefinition name="MemCleanup">
    <propertyfile>../sv-benchmarks/c/properties/valid-memcleanup.prp</propertyfile>
  </rundefinition>
  <rundefinition name="ReachSafety">
    <propertyfile>../sv-benchmarks/c/properties/unreach-call.prp</propertyfile>
  </rundefinition>

  <tasks name="Heap">
    <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
  </tasks>
  <tasks name="LinkedLists">
    <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
  </tasks>
</benchmark>
