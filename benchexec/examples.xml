<?xml version="1.0"?>
<!-- The bundled examples: a quick check that Weald and BenchExec work together. -->
<benchmark tool=".weald" timelimit="60 s">
  <resultfiles>**/witness.*</resultfiles>
  <option name="--stats"/>

  <rundefinition name="default"/>

  <tasks name="examples">
    <include>../examples/*.yml</include>
    <propertyfile>../examples/valid-memsafety.prp</propertyfile>
  </tasks>

  <columns>
    <column title="boxes">boxes learnt</column>
  </columns>
</benchmark>
