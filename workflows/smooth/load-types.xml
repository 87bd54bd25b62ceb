<!-- The records that pass between singflow and the two ends of the smoothness test. -->
<structs>
  <!-- The weights are those given, or none. -->
  <struct name="Request">
    <field name="projective" type="bool"/>
    <field name="weights" type="list"/>
    <field name="certify" type="bool"/>
  </struct>
  <!-- The text declares the list @chosen = I, q, W, in a ring that it declares or in that of the objects. -->
  <struct name="Declarations">
    <field name="objects" type="list"/>
    <field name="text" type="string"/>
    <field name="request" type="Request"/>
  </struct>
  <!-- The user's names. If a certificate is wanted, the claim has the user's ring, I and q as text. -->
  <struct name="Description">
    <field name="variables" type="list"/>
    <field name="parameters" type="list"/>
    <field name="weights" type="list"/>
    <field name="homogeneous" type="bool"/>
    <field name="claim" type="list"/>
  </struct>
  <struct name="Failure">
    <field name="kind" type="string"/>
    <field name="message" type="string"/>
  </struct>
  <!-- A Witness as text. The point is empty unless it is rational. -->
  <struct name="Presented">
    <field name="locus" type="list"/>
    <field name="point" type="list"/>
    <field name="tangent_dimension" type="long"/>
    <field name="local_dimension" type="long"/>
  </struct>
</structs>
