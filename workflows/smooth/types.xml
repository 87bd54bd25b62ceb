<!-- The records of the smoothness test. Singular sees a record as the list of its fields, so their order matters. A
     variety's objects live in its working ring: the user's field, variables x(1..n), ordering dp or wp. -->
<structs>
  <!-- X = V(equations) in D(open); if projective, the cone without its origin. The ambient is the paper's I_W. -->
  <struct name="Variety">
    <field name="equations" type="ideal"/> <field name="open" type="poly"/> <field name="ambient" type="ideal"/>
    <field name="projective" type="bool"/>
  </struct>
  <struct name="Options">
    <field name="method" type="string"/> <field name="codim_limit" type="long"/> <field name="seed" type="long"/>
    <field name="certify" type="bool"/>
  </struct>
  <!-- The dimension is the projective variety's if projective, and -1 if X is empty. -->
  <struct name="Verdict">
    <field name="smooth" type="bool"/> <field name="dimension" type="long"/> <field name="method" type="string"/>
  </struct>
  <!-- On the locus the tangent space has tangent_dimension, and X has dimension at most local_dimension. -->
  <struct name="Witness">
    <field name="locus" type="ideal"/> <field name="tangent_dimension" type="long"/>
    <field name="local_dimension" type="long"/> <field name="rational" type="bool"/> <field name="point" type="ideal"/>
  </struct>
  <!-- One step of a proof, as Singular text. The source is the rival that made it. -->
  <struct name="Evidence">
    <field name="layer" type="long"/> <field name="source" type="string"/> <field name="kind" type="string"/>
    <field name="path" type="list"/> <field name="text" type="string"/>
  </struct>
  <!-- The field is "prime", "infinite" or a finite "extension". Whole means projective with q = 1. The ambient
       counts W's equations, and closure the variables that the cone adds. -->
  <struct name="Facts">
    <field name="field" type="string"/> <field name="whole" type="bool"/> <field name="variables" type="long"/>
    <field name="generators" type="long"/> <field name="terms" type="long"/> <field name="degree" type="long"/>
    <field name="ambient" type="long"/> <field name="closure" type="long"/>
  </struct>
  <!-- Layer 0 is X, and layer k + 1 is what layer k has of smaller dimension. To show is that no tangent space of
       V(equations) in D(open) exceeds the dimension, which is the cone's if projective. The first `ambient`
       equations are those of W. -->
  <struct name="Layer">
    <field name="number" type="long"/> <field name="equations" type="ideal"/> <field name="open" type="poly"/>
    <field name="projective" type="bool"/> <field name="dimension" type="long"/> <field name="ambient" type="long"/>
    <field name="seed" type="long"/> <field name="certify" type="bool"/> <field name="codim_limit" type="long"/>
  </struct>
  <!-- A layer as a homogeneous ideal. An affine layer gets one more variable, which divides open. -->
  <struct name="Cone">
    <field name="equations" type="ideal"/> <field name="open" type="poly"/> <field name="dimension" type="long"/>
  </struct>
  <struct name="Rival">
    <field name="name" type="string"/> <field name="share" type="long"/>
  </struct>
  <struct name="Finding">
    <field name="holds" type="bool"/> <field name="method" type="string"/> <field name="source" type="string"/>
  </struct>
  <!-- Where the variable is not zero and the zeros are; variable 0 is everywhere. Attempt 0 belongs to the first
       covering, in which this variable's chart is the eureka group `first`. Other attempts compete, `rivals` of
       them at a time. -->
  <struct name="Chart">
    <field name="variable" type="int"/> <field name="zeros" type="set"/> <field name="attempt" type="long"/>
    <field name="rivals" type="long"/> <field name="first" type="string"/> <field name="text" type="string"/>
  </struct>
  <!-- The paper's triple, as smooth_hybrid.lib describes it. The path leads to it from its chart. -->
  <struct name="Piece">
    <field name="path" type="list"/> <field name="codimension" type="long"/> <field name="ambient_row" type="long"/>
    <field name="heavy" type="bool"/> <field name="data" type="singular"/>
  </struct>
  <!-- A search for minors of this size that have no common zero on a piece; with descend, for entries to descend
       along. -->
  <struct name="Search">
    <field name="size" type="long"/> <field name="descend" type="bool"/> <field name="only_row" type="long"/>
    <field name="seed" type="long"/> <field name="shuffle" type="bool"/>
  </struct>
  <!-- Where the minors of the first `stage` groups vanish. -->
  <struct name="Doubt">
    <field name="stage" type="long"/> <field name="data" type="singular"/>
  </struct>
  <struct name="Group">
    <field name="state" type="string"/> <field name="count" type="long"/> <field name="data" type="singular"/>
    <field name="text" type="string"/> <field name="stage" type="long"/> <field name="turn" type="long"/>
  </struct>
  <struct name="Cover">
    <field name="piece" type="Piece"/> <field name="count" type="long"/> <field name="data" type="singular"/>
    <field name="text" type="string"/>
  </struct>
  <struct name="Descent">
    <field name="piece" type="Piece"/> <field name="index" type="long"/> <field name="cover" type="singular"/>
  </struct>
  <struct name="Elimination">
    <field name="chart" type="Chart"/> <field name="passed" type="bool"/> <field name="text" type="string"/>
  </struct>
  <!-- One round of the projection test: data is list(matrix forms, ideal annihilators). -->
  <struct name="Round">
    <field name="order" type="long"/> <field name="data" type="singular"/>
  </struct>
  <struct name="Probe">
    <field name="singular" type="bool"/> <field name="points" type="ideal"/> <field name="forms" type="matrix"/>
    <field name="highest" type="long"/>
  </struct>
</structs>
