<!-- The records that the nets of the smoothness test exchange. All objects of one variety live in its working ring:
     the user's field, variables x(1..n), ordering dp or wp. -->
<structs>
  <!-- X = V(equations) in D(open); if projective, the cone without its origin. The ambient is the paper's I_W. -->
  <struct name="Variety">
    <field name="equations" type="ideal"/>
    <field name="open" type="poly"/>
    <field name="ambient" type="ideal"/>
    <field name="projective" type="bool"/>
  </struct>
  <struct name="Options">
    <field name="method" type="string"/>
    <field name="codim_limit" type="long"/>
    <field name="seed" type="long"/>
    <field name="certify" type="bool"/>
  </struct>
  <!-- The dimension is the projective variety's if projective, and -1 if X is empty. -->
  <struct name="Verdict">
    <field name="smooth" type="bool"/>
    <field name="dimension" type="long"/>
    <field name="method" type="string"/>
  </struct>
  <!-- On the locus the tangent space has tangent_dimension, and X has dimension at most local_dimension. -->
  <struct name="Witness">
    <field name="locus" type="ideal"/>
    <field name="tangent_dimension" type="long"/>
    <field name="local_dimension" type="long"/>
    <field name="rational" type="bool"/>
    <field name="point" type="ideal"/>
  </struct>
  <!-- One step of a proof. Layer 0 is X, and layer k + 1 is what layer k has of smaller dimension. -->
  <struct name="Evidence">
    <field name="layer" type="long"/>
    <field name="kind" type="string"/>
    <field name="path" type="list"/>
    <field name="data" type="singular"/>
  </struct>
  <!-- One round of the projection test: data is list(matrix forms, ideal annihilators). -->
  <struct name="Round">
    <field name="order" type="long"/>
    <field name="data" type="singular"/>
  </struct>
</structs>
