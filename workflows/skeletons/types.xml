<structs>
  <!-- One call: the name of a command, and a list whose one entry is the list of its arguments: an object, or a list
       of integers, which needs no file. Calls are numbered from 1. -->
  <struct name="Job">
    <field name="number" type="long"/>
    <field name="command" type="string"/>
    <field name="arguments" type="list"/>
  </struct>
  <struct name="Result">
    <field name="number" type="long"/>
    <field name="value" type="singular"/>
  </struct>
  <struct name="Failure">
    <field name="kind" type="string"/>
    <field name="message" type="string"/>
  </struct>
  <!-- A value in a reduction tree: at this position, from 0, in a level of this width. -->
  <struct name="Node">
    <field name="position" type="long"/>
    <field name="width" type="long"/>
    <field name="value" type="singular"/>
  </struct>
</structs>
