necesito comprar sellos el domingo
quisiera una habitación para una noche
por favor despiérteme a las tres y media el martes
quisiera una habitación barata para una noche
podría arreglar la calefacción la semana que viene
mi marido tomará un bocadillo de queso con una botella de agua
por favor despiérteme a las cinco y media el sábado
quiero alquilar un coche la semana que viene
el próximo tren a parís sale a las tres
el último autobús a londres sale a las dos en punto
dejé mis llaves en la universidad
estamos buscando la torre
llegaremos hoy a las nueve y media
nos vamos la semana que viene a las dos
quisiera una habitación para nueve días
dejé mi maleta en el hotel
quisiera una mesa para tres personas a las nueve
dejé mi cámara en el restaurante
está el ascensor cerca de la universidad
el barco a parís sale a las diez
el último autobús a parís sale a las ocho en punto
el barco a barcelona sale a las seis y media
quisiera diez billetes a londres el domingo
he reservado una habitación para tres adultos
cuánto cuesta una habitación barata para una noche
el último autobús a madrid sale a las tres
cuánto cuesta una habitación para siete noches
llegaremos esta tarde a mediodía
quisiera una mesa para dos adultos a las dos en punto
podría arreglar la calefacción el sábado
tienen una mesa para tres personas el viernes
estamos buscando la farmacia
la luz de mi habitación no funciona
está la ciudad vieja cerca de la catedral
quisiera un poco de arroz y una copa de vino tinto
nos vamos el sábado a las tres en punto
cuánto cuesta una habitación barata para dos noches
podría arreglar la luz hoy
cuándo sale el próximo tren a madrid
llegaremos mañana a las siete y media
hay un vuelo a parís la semana que viene
tienen una mesa para cinco personas mañana
necesito comprar fruta fresca mañana
a qué hora cierra la oficina de correos esta tarde
está la plaza mayor cerca de la universidad
dónde puedo comprar sellos
por favor despiérteme a las cuatro y media el viernes
llegaremos mañana a las dos
quisiera un billete de primera clase a londres la semana que viene
por favor despiérteme a las dos y media mañana
podría arreglar la cerradura el miércoles
nos vamos el martes a las siete
nos vamos el miércoles a las cinco y media
necesito dos billetes a roma
nos vamos el sábado a las tres
por favor despiérteme a las nueve hoy
llegaremos el miércoles a las nueve y media
podría arreglar la ducha el miércoles
quisiera una mesa para seis personas a las nueve en punto
hay un vuelo a nueva york hoy
necesito un billete de primera clase a roma
tienen una mesa para una persona esta noche
dejé mis llaves en el comedor
podría arreglar la calefacción esta noche
la cerradura de mi habitación no funciona
quisiera un poco de pan y una taza de té
el próximo tren a lisboa sale a las seis
quisiera un billete de ida y vuelta a lisboa el jueves
nos vamos hoy a las seis
quisiera una habitación barata para siete noches
está la farmacia cerca de la ciudad vieja
quisiera una mesa para una persona a las tres en punto
llegaremos el miércoles a las diez
quisiera un billete de primera clase a londres el jueves
tienen una mesa para ocho adultos mañana
tienen una mesa para nueve personas hoy
llegaremos el domingo a las seis y media
quisiera una mesa para una persona a las diez en punto
el próximo tren a roma sale a mediodía
necesito diez billetes a nueva york
quisiera un billete de ida y vuelta a parís el viernes
quisiera una habitación barata para cuatro noches
quisiera una mesa para una persona a las ocho
queremos ver la estación el miércoles
podría arreglar la cerradura esta noche
necesito comprar un mapa la semana que viene
he reservado una habitación doble para tres personas
necesito un billete de ida y vuelta a lisboa
quisiera una ensalada verde y un café
a qué hora abre el museo el viernes
el último autobús a lisboa sale a mediodía
cuándo sale el tren a nueva york
queremos ver la ciudad vieja el martes
por favor despiérteme a las diez en punto hoy
necesito un billete de primera clase a madrid
el próximo tren a madrid sale a mediodía
podría arreglar la calefacción el lunes
a qué hora abre la farmacia mañana
por favor despiérteme a las ocho y media hoy
tienen una mesa para ocho adultos el jueves
está el hotel lejos de aquí
por favor despiérteme a las ocho el lunes
quisiera un billete de ida y vuelta a roma el martes
dejé mi pasaporte en la torre
cuánto cuesta una habitación doble para una noche
a qué hora cierra el museo esta tarde
queremos ver la catedral el viernes
queremos ver la ciudad vieja el sábado
tienen una habitación con ducha
queremos ver la universidad el sábado
he reservado una habitación grande para dos adultos
queremos ver la playa el lunes
nos vamos el viernes a las ocho y media
a qué hora cierra el museo el martes
cuánto cuesta una habitación doble para tres días
podría arreglar la televisión esta tarde
nos vamos el sábado a las cuatro
está la farmacia cerca de la iglesia
necesito comprar un paraguas el domingo
nos quedamos ocho días
nos vamos el sábado a mediodía
quisiera una mesa para dos personas a las cinco y media
cuánto cuesta una habitación doble para dos días
quisiera una mesa para siete adultos a las ocho y media
el primer vuelo a barcelona sale a las siete en punto
dejé mi abrigo en el hotel
quisiera una mesa para cuatro adultos a las dos en punto
dónde está la estación
quisiera una mesa para una persona a las diez y media
dejé mis gafas en el ascensor
quisiera una mesa para siete personas a las tres y media
a qué hora abre el museo mañana
el primer vuelo a lisboa sale a las dos y media
cómo llego a la universidad
el tren a parís sale a las seis
nos vamos esta tarde a las nueve
llegaremos la semana que viene a las diez y media
está el hotel cerca de la ciudad vieja
por favor despiérteme a mediodía esta tarde
el barco a parís sale a las cinco
a qué hora abre la farmacia el miércoles
está el aeropuerto lejos de aquí
el próximo tren a londres sale a mediodía
a qué hora abre el restaurante el miércoles
quisiera un billete de ida y vuelta a parís el domingo
por favor despiérteme a las cinco en punto el martes
el último autobús a roma sale a las tres
nos vamos esta tarde a las cinco y media
a qué hora abre la oficina de correos esta tarde
podría arreglar la ducha el viernes
quisiera un billete a madrid el lunes
quisiera una ensalada verde y una copa de vino tinto
está el baño cerca de la catedral
he reservado una habitación grande para seis personas
podría llamar un taxi a las diez en punto
dónde puedo comprar pilas
a qué hora abre el mercado esta noche
dónde está el museo
está el mercado cerca de la catedral
necesito comprar un paraguas el martes
el barco a nueva york sale a las cuatro
hemos perdido el tren a roma
dónde está el restaurante
llegaremos la semana que viene a las seis
el próximo tren a barcelona sale a las cinco
podría llamar un taxi a las nueve y media
cuánto cuesta una habitación para tres días
está la torre cerca de la iglesia
a qué hora cierra el museo el viernes
tienen una mesa para nueve adultos el viernes
el primer vuelo a parís sale a las dos en punto
quisiera una mesa para dos adultos a las cuatro en punto
nos quedamos cuatro noches
no encuentro mi pasaporte
llegaremos hoy a las dos
llegaremos el sábado a las siete
quisiera un billete de ida y vuelta a londres mañana
nos vamos hoy a las ocho y media
por favor despiérteme a las siete en punto el domingo
cuándo sale el primer vuelo a roma
quisiera el pollo y un café
llegaremos esta tarde a las cinco y media
quisiera una mesa para seis personas a las cuatro en punto
para este autobús cerca de la estación
quisiera una habitación barata para siete días
necesito siete billetes a barcelona
por favor despiérteme a mediodía esta noche
está el aeropuerto cerca de la estación
quisiera seis billetes a londres el domingo
quisiera una habitación tranquila para una semana
cuánto cuesta una habitación barata para dos días
cuándo sale el último autobús a madrid
a qué hora cierra el banco el viernes
por favor despiérteme a las siete y media el sábado
para este autobús cerca de la plaza mayor
mi marido tomará la sopa con una taza de té
por favor despiérteme a las tres en punto el sábado
he reservado una habitación doble para dos personas
hay un vuelo a parís el domingo
tienen una habitación individual con desayuno
está la torre cerca de la estación
hay un vuelo a nueva york el miércoles
quisiera dos billetes a parís el lunes
podría arreglar el teléfono el martes
he reservado una habitación para seis personas
he reservado una habitación tranquila para cuatro personas
podría arreglar el teléfono el miércoles
necesito comprar un paraguas esta tarde
hay un vuelo a parís el miércoles
no he pedido un poco de arroz
tienen una habitación individual con vistas al mar
a qué hora abre el banco el domingo
por favor despiérteme a las ocho esta noche
quisiera una mesa para cuatro personas a las seis en punto
el barco a barcelona sale a las cinco
necesitamos una habitación individual con vistas al mar
a qué hora abre el restaurante el viernes
podría llamar un taxi a las cuatro
tienen una mesa para siete adultos la semana que viene
por favor lléveme a la estación
hay un vuelo a londres esta noche
queremos ver la playa el sábado
tienen una mesa para seis personas hoy
quisiera un billete de ida y vuelta a parís la semana que viene
quisiera ocho billetes a nueva york el jueves
podría arreglar la ducha el jueves
tienen una mesa para cinco personas hoy
nos vamos el martes a las siete y media
mi marido tomará un poco de arroz con una copa de vino blanco
estoy buscando el comedor
he reservado una habitación tranquila para nueve adultos
queremos ver la iglesia el miércoles
tienen una mesa para ocho adultos el sábado
quisiera un billete de ida y vuelta a lisboa el sábado
llegaremos esta noche a las diez y media
quisiera una mesa para seis adultos a las nueve en punto
necesitamos una habitación grande con balcón
nos quedamos cinco noches
quisiera un billete de ida y vuelta a barcelona el lunes
queremos ver la ciudad vieja el jueves
está el comedor cerca de la catedral
queremos ver la ciudad vieja hoy
dejé mi pasaporte en el comedor
quisiera un billete de primera clase a barcelona el lunes
quisiera cinco billetes a roma hoy
necesito comprar un mapa mañana
necesitamos una habitación doble con vistas al mar
queremos ver la iglesia esta noche
por favor despiérteme a las nueve en punto el sábado
nos vamos el jueves a mediodía
puedo dejar mis gafas aquí
quisiera un billete a barcelona esta noche
nos vamos mañana a las dos en punto
tienen una mesa para ocho personas mañana
nos vamos el domingo a las diez y media
llegaremos la semana que viene a mediodía
tienen una habitación con balcón
cuánto cuesta una habitación grande para una semana
está la farmacia lejos de aquí
queremos ver la playa esta tarde
quisiera cuatro billetes a londres la semana que viene
he reservado una habitación grande para cinco adultos
quisiera una habitación tranquila para cuatro noches
llegaremos mañana a las nueve
puedo dejar mi pasaporte aquí
cuánto cuesta una taza de té
dejé mis llaves en el banco
está el hotel cerca de la iglesia
tienen una habitación doble con ducha
nos vamos el miércoles a las diez en punto
está el ascensor cerca de la ciudad vieja
el último autobús a nueva york sale a las cuatro
por favor despiérteme a las seis en punto esta tarde
llegaremos el domingo a mediodía
a qué hora cierra la piscina esta tarde
quisiera un billete de ida y vuelta a madrid hoy
mi marido tomará un poco de pan con una copa de vino blanco
alguien ha robado mi cámara
quisiera un billete de primera clase a madrid esta tarde
quisiera una mesa para dos adultos a las tres en punto
quisiera una mesa para nueve adultos a mediodía
por favor despiérteme a las cinco el domingo
podría traerme un helado por favor
a qué hora cierra la oficina de correos la semana que viene
a qué hora abre el museo el sábado
cuándo sale el último autobús a lisboa
por favor despiérteme a las cinco y media mañana
quisiera una mesa para nueve personas a las tres en punto
mi marido tomará una ensalada verde con una botella de agua
cuándo sale el último autobús a barcelona
quisiera una habitación tranquila para tres días
nos vamos el domingo a las siete
necesito comprar un mapa esta tarde
por favor despiérteme a mediodía el jueves
quisiera una mesa para dos adultos a las ocho en punto
nos vamos mañana a las dos
podría arreglar la luz esta tarde
hay un vuelo a parís hoy
cuándo sale el próximo tren a lisboa
quisiera el pescado y una copa de vino blanco
quisiera un billete de ida y vuelta a nueva york el martes
dónde está el hotel
quisiera una habitación doble para siete noches
mi marido tomará un poco de pan con una botella de agua
estamos buscando el baño
está la catedral cerca de la estación
queremos ver la torre el domingo
quisiera un billete de primera clase a nueva york la semana que viene
podría traernos una copa de vino blanco por favor
a qué hora abre el mercado el lunes
el último autobús a nueva york sale a mediodía
mi marido tomará el pescado con una cerveza fría
quisiera un billete de primera clase a madrid el domingo
quisiera un billete de ida y vuelta a lisboa la semana que viene
quisiera una mesa para una persona a las cuatro en punto
por favor despiérteme a las tres en punto la semana que viene
por favor despiérteme a las siete mañana
mi marido tomará un poco de arroz con un zumo de naranja
estoy buscando la farmacia
necesito comprar un mapa el sábado
tienen una mesa para diez personas el viernes
tienen una mesa para cinco personas el jueves
nos quedamos una semana
quisiera un billete de ida y vuelta a parís el martes
tienen una habitación grande con dos camas
por favor lléveme a la iglesia
mi mujer tomará el pollo
tienen una mesa para ocho adultos hoy
el próximo tren a madrid sale a las cuatro en punto
tienen una habitación tranquila con vistas al mar
quisiera un helado y una botella de agua
por favor despiérteme a las dos esta tarde
a qué hora cierra la piscina el viernes
cuánto cuesta una habitación tranquila para ocho noches
quisiera un billete de ida y vuelta a roma el miércoles
el tren a parís sale a mediodía
está el aeropuerto cerca de la ciudad vieja
a qué hora cierra el museo el miércoles
por favor despiérteme a las diez en punto el sábado
alguien ha robado mi pasaporte
estamos buscando la estación
he perdido mi abrigo
hay un vuelo a lisboa esta noche
quisiera una mesa para dos adultos a las nueve en punto
hay un vuelo a roma hoy
necesito un billete a madrid
cuándo sale el tren a madrid
queremos ver la torre el miércoles
a qué hora abre el banco el martes
dónde está la plaza mayor
quisiera un billete de primera clase a madrid hoy
necesito diez billetes a roma
a qué hora cierra la farmacia mañana
mi marido tomará un poco de pan con una taza de té
quisiera una habitación grande para tres días
mi marido tomará una ensalada verde con una copa de vino tinto
llegaremos el lunes a las siete
por favor despiérteme a las cinco y media el martes
quisiera un billete de primera clase a londres el miércoles
a qué hora cierra la farmacia hoy
quisiera una habitación grande para una noche
mi marido tomará un helado con una copa de vino tinto
quisiera una habitación grande para nueve noches
a qué hora cierra el banco el miércoles
queremos ver la iglesia el lunes
a qué hora cierra la oficina de correos el viernes
necesito comprar sellos el lunes
necesito comprar un periódico hoy
tienen una mesa para ocho adultos el miércoles
para este autobús cerca de la catedral
quisiera una habitación barata para una semana
quisiera una mesa para siete adultos a las seis
queremos ver la catedral la semana que viene
queremos ver la plaza mayor el viernes
puedo dejar mi maleta aquí
nos vamos esta tarde a las dos
llegaremos esta tarde a las ocho y media
llegaremos mañana a las dos en punto
hay un vuelo a madrid el viernes
nos vamos esta tarde a las nueve y media
necesito cinco billetes a roma
mi marido tomará un poco de arroz con una taza de té
alguien ha robado mi abrigo
dejé mi cartera en la torre
hemos perdido el barco a madrid
a qué hora abre el mercado esta tarde
a qué hora cierra el mercado la semana que viene
queremos ver la ciudad vieja esta noche
mi mujer tomará un poco de pan
necesito comprar pilas el lunes
nos quedamos una noche
cuándo sale el próximo tren a nueva york
quisiera una mesa para una persona a las tres y media
quisiera una mesa para cinco personas a las seis en punto
podría arreglar el teléfono la semana que viene
hay un vuelo a parís el sábado
hemos perdido el tren a lisboa
tienen una mesa para cuatro personas el sábado
quisiera un billete a madrid hoy
quisiera un billete de ida y vuelta a madrid el martes
llegaremos el sábado a las tres y media
cuánto cuesta una habitación individual para cinco noches
he reservado una habitación para cuatro adultos
quisiera un helado y una copa de vino blanco
a qué hora abre el restaurante esta noche
quiero alquilar un coche el jueves
quisiera una habitación individual para una noche
está la playa cerca de la iglesia
quisiera una mesa para dos personas a las nueve
queremos ver la plaza mayor el jueves
he reservado una habitación tranquila para tres adultos
queremos ver la ciudad vieja mañana
nos vamos esta tarde a mediodía
a qué hora abre la farmacia esta noche
quisiera una mesa para cinco adultos a mediodía
he reservado una habitación individual para ocho adultos
llegaremos mañana a las dos y media
necesito comprar sellos la semana que viene
tienen una mesa para cinco adultos el jueves
el tren a madrid sale a las cuatro y media
llegaremos el martes a mediodía
está la torre cerca de la catedral
nos vamos la semana que viene a las seis
cuánto cuesta una habitación grande para ocho noches
a qué hora cierra la piscina el sábado
dejé mi cartera en el hotel
dejé mi cartera en el hospital
hay un vuelo a nueva york el martes
podría arreglar el teléfono esta tarde
dejé mi cámara en la oficina de correos
queremos ver la plaza mayor esta tarde
llegaremos el viernes a las tres y media
necesito ocho billetes a madrid
dejé mi abrigo en la oficina de correos
quisiera un billete de ida y vuelta a barcelona el miércoles
dejé mi cartera en el banco
quisiera una mesa para cinco personas a las tres
hay un vuelo a parís esta noche
quisiera un billete de primera clase a parís la semana que viene
quisiera una mesa para ocho adultos a las nueve
a qué hora abre el banco esta noche
a qué hora cierra la piscina el martes
quisiera una mesa para dos adultos a las tres
nos vamos el jueves a las dos
dejé mi maleta en la plaza mayor
quisiera una habitación grande para cuatro días
quisiera nueve billetes a roma el domingo
el último autobús a londres sale a las ocho
a qué hora cierra el restaurante el miércoles
por favor despiérteme a las siete en punto el miércoles
por favor despiérteme a las tres en punto el domingo
quisiera un billete de primera clase a roma el viernes
el primer vuelo a nueva york sale a las cinco en punto
hay un vuelo a madrid esta noche
quisiera una habitación individual para siete días
tienen una habitación doble con aire acondicionado
nos vamos el lunes a las tres y media
quisiera un billete a nueva york esta noche
estoy buscando la universidad
nos vamos el lunes a las cuatro en punto
queremos ver la catedral el lunes
el primer vuelo a londres sale a las cuatro y media
el tren a madrid sale a las nueve y media
quisiera una habitación para tres noches
mi marido tomará el pescado con una copa de vino blanco
por favor despiérteme a las tres en punto el viernes
quisiera ocho billetes a nueva york el domingo
dejé mi abrigo en el ascensor
a qué hora cierra la piscina mañana
cuándo sale el barco a londres
quisiera un billete de ida y vuelta a parís el jueves
queremos ver la ciudad vieja la semana que viene
para este autobús cerca de la torre
cuánto cuesta una habitación para ocho noches
el barco a roma sale a las ocho
por favor despiérteme a las cuatro en punto esta noche
a qué hora cierra el banco el sábado
quisiera un billete de ida y vuelta a londres el domingo
dejé mi abrigo en el comedor
quisiera una habitación para una semana
necesito tres billetes a lisboa
hay un vuelo a barcelona el sábado
por favor despiérteme a las seis y media la semana que viene
llegaremos mañana a las seis
necesitamos una habitación barata con dos camas
llegaremos mañana a las tres y media
a qué hora cierra el mercado esta tarde
por favor despiérteme a las seis el viernes
el barco a lisboa sale a las cuatro en punto
dejé mi cartera en la universidad
a qué hora abre el museo el martes
nos vamos la semana que viene a las dos en punto
a qué hora cierra la piscina el lunes
podría traernos una taza de té por favor
a qué hora cierra el restaurante la semana que viene
quisiera dos billetes a lisboa el jueves
quisiera un billete a roma el miércoles
nos vamos la semana que viene a las ocho en punto
tienen una mesa para cinco personas el domingo
el barco a londres sale a las cuatro
dejé mi cartera en el museo
quisiera un billete de ida y vuelta a barcelona la semana que viene
a qué hora cierra el mercado el jueves
a qué hora cierra el mercado el miércoles
el último autobús a madrid sale a las seis en punto
está el banco cerca de la torre
necesitamos una habitación doble con desayuno
tienen una habitación doble con desayuno
podría traerme un poco de pan por favor
a qué hora abre el museo esta noche
quisiera un billete de primera clase a barcelona esta noche
hemos perdido el primer vuelo a lisboa
queremos ver la universidad la semana que viene
queremos ver la plaza mayor el miércoles
tienen una habitación doble con balcón
quisiera un billete a barcelona el martes
el tren a roma sale a las ocho y media
necesito dos billetes a madrid
el tren a lisboa sale a las cinco
estamos buscando el comedor
por favor lléveme a la ciudad vieja
el último autobús a lisboa sale a las cuatro y media
quisiera un billete a madrid el sábado
no encuentro mis llaves
hemos perdido el barco a nueva york
necesitamos una habitación grande con vistas al mar
está el ascensor cerca de la plaza mayor
he reservado una habitación individual para dos personas
necesito comprar un mapa el lunes
necesito comprar un periódico el miércoles
mi marido tomará el pollo con una copa de vino tinto
he reservado una habitación doble para cinco adultos
el tren a lisboa sale a las seis y media
podría arreglar la luz el jueves
está el hospital cerca de la ciudad vieja
he reservado una habitación barata para cinco personas
a qué hora cierra la piscina el miércoles
a qué hora abre la oficina de correos esta noche
tienen una mesa para siete adultos esta noche
quisiera una habitación grande para diez noches
por favor despiérteme a las cuatro y media el domingo
queremos ver la iglesia el martes
a qué hora abre la oficina de correos el martes
está el hotel cerca de la catedral
llegaremos el viernes a las cuatro y media
el próximo tren a lisboa sale a mediodía
podría arreglar la calefacción hoy
mi mujer tomará un poco de arroz
he reservado una habitación barata para una persona
el próximo tren a lisboa sale a las siete
está el banco cerca de la ciudad vieja
cuándo sale el barco a barcelona
hay un vuelo a parís el jueves
hay un vuelo a lisboa el martes
el primer vuelo a barcelona sale a las cinco y media
el último autobús a barcelona sale a las ocho
hay un vuelo a madrid el jueves
quisiera la sopa y una cerveza fría
hay un vuelo a barcelona esta noche
quisiera una habitación doble para ocho días
el barco a barcelona sale a las ocho en punto
he perdido mis llaves
llegaremos el martes a las tres en punto
hay un vuelo a londres el lunes
el barco a nueva york sale a las dos
tienen una mesa para siete adultos el sábado
nos vamos el jueves a las ocho en punto
a qué hora cierra el museo la semana que viene
hay un vuelo a nueva york esta noche
tienen una mesa para cuatro personas el lunes
cuánto cuesta una habitación para seis días
necesitamos una habitación tranquila con vistas al mar
quisiera una mesa para siete personas a mediodía
llegaremos esta tarde a las seis en punto
queremos ver la playa esta noche
no he pedido un bocadillo de queso
quisiera un billete de ida y vuelta a lisboa mañana
cuánto cuesta una habitación para cinco noches
para este autobús cerca de la iglesia
he reservado una habitación tranquila para diez adultos
queremos ver la torre el sábado
quisiera un billete de ida y vuelta a barcelona el martes
quisiera un billete a madrid el jueves
dónde está la ciudad vieja
a qué hora cierra el banco esta noche
queremos ver la universidad el viernes
el primer vuelo a parís sale a las tres
quisiera una habitación barata para dos días
llegaremos la semana que viene a las siete y media
quisiera un bocadillo de queso y una botella de agua
estamos buscando la iglesia
hemos perdido el primer vuelo a barcelona
tienen una mesa para cinco personas el sábado
dejé mis llaves en la piscina
queremos ver la estación hoy
he perdido mis gafas
cuándo sale el próximo tren a barcelona
mi marido tomará la sopa con un zumo de naranja
cuánto cuesta una habitación barata para tres noches
por favor despiérteme a las ocho en punto el martes
cuándo sale el último autobús a parís
quisiera nueve billetes a barcelona el martes
tienen una mesa para diez adultos mañana
por favor despiérteme a las seis y media el lunes
necesito comprar un periódico el sábado
el barco a madrid sale a las siete en punto
podría llamar un taxi a las nueve en punto
el último autobús a madrid sale a mediodía
llegaremos el martes a las seis y media
dejé mi maleta en el baño
por favor despiérteme a las tres y media la semana que viene
por favor despiérteme a las siete y media hoy
hay un vuelo a barcelona hoy
hay un vuelo a parís esta tarde
he reservado una habitación tranquila para siete personas
el primer vuelo a madrid sale a las seis en punto
quisiera una habitación individual para diez noches
podemos ir a pie a la iglesia
a qué hora cierra el banco el martes
nos vamos el lunes a mediodía
tienen una mesa para seis adultos esta noche
cuándo sale el barco a nueva york
estoy buscando la piscina
el primer vuelo a roma sale a las ocho y media
necesito un billete de primera clase a nueva york
el tren a roma sale a las cuatro
nos vamos el domingo a las ocho
queremos ver la catedral el martes
no he pedido el pescado
nos vamos el domingo a las diez en punto
el próximo tren a lisboa sale a las diez en punto
por favor despiérteme a las dos y media el miércoles
llegaremos hoy a las ocho
el próximo tren a madrid sale a las dos
mi marido tomará un poco de pan con una copa de vino tinto
el próximo tren a madrid sale a las nueve en punto
por favor despiérteme a las diez el sábado
tienen una mesa para una persona el jueves
podría arreglar la televisión mañana
quisiera una habitación grande para seis días
quisiera una mesa para ocho personas a las siete en punto
nos vamos el domingo a las dos en punto
quisiera una mesa para cinco adultos a las ocho y media
dejé mis gafas en el museo
hay un vuelo a nueva york el sábado
podría traerme una ensalada verde por favor
necesito comprar pilas esta tarde
llegaremos el jueves a las cuatro y media
cómo llego a la plaza mayor
tienen una mesa para una persona el lunes
por favor despiérteme a las cinco en punto el sábado
cuándo sale el próximo tren a parís
podría llamar un taxi a mediodía
podría llamar un taxi a las cinco
el tren a barcelona sale a las tres
tienen una habitación barata con desayuno
he reservado una habitación barata para cinco adultos
quisiera una habitación doble para cuatro noches
mi marido tomará un poco de pan con un café
cuánto cuesta una habitación individual para cinco días
llegaremos el lunes a las cinco en punto
quisiera una habitación tranquila para dos noches
llegaremos esta tarde a las siete
hay un vuelo a lisboa el lunes
a qué hora abre la farmacia el sábado
quisiera la sopa y un café
tienen una mesa para una persona el martes
cuándo sale el tren a barcelona
quisiera una habitación tranquila para nueve noches
llegaremos el sábado a las ocho en punto
cuánto cuesta una habitación tranquila para una semana
necesito un billete de primera clase a lisboa
dejé mi cartera en la farmacia
estoy buscando la estación
por favor despiérteme a las siete en punto el sábado
por favor lléveme a la universidad
hemos perdido el tren a nueva york
nos vamos mañana a mediodía
tienen una mesa para seis personas el domingo
hay un vuelo a londres hoy
no he pedido el pollo
tienen una mesa para cinco personas esta noche
necesito un billete de ida y vuelta a londres
tienen una habitación grande con balcón
cuánto cuesta una habitación tranquila para tres noches
dejé mi cámara en el museo
está el ascensor cerca de la torre
nos quedamos seis días
por favor despiérteme a las ocho en punto el viernes
nos vamos esta tarde a las tres en punto
mi marido tomará el pescado con una taza de té
necesito comprar un mapa el jueves
hay un vuelo a barcelona la semana que viene
para este autobús cerca de la playa
quisiera una mesa para siete adultos a las cuatro y media
tienen una mesa para dos adultos el domingo
tienen una habitación barata con ducha
necesito seis billetes a madrid
podría llamar un taxi a las dos en punto
el primer vuelo a barcelona sale a las siete y media
queremos ver la estación el lunes
necesito cuatro billetes a madrid
está el comedor cerca de la ciudad vieja
está el aeropuerto cerca de la playa
he reservado una habitación individual para diez adultos
quisiera una mesa para seis adultos a las siete y media
cuánto cuesta una habitación doble para siete noches
hay un vuelo a roma esta noche
tienen una habitación grande con desayuno
queremos ver la catedral el jueves
llegaremos el jueves a las dos en punto
el tren a parís sale a las siete en punto
quisiera un billete de ida y vuelta a nueva york el viernes
quisiera una mesa para cinco adultos a las dos y media
cuánto cuesta una copa de vino blanco
por favor despiérteme a las cuatro esta noche
necesito cinco billetes a lisboa
quisiera un billete de primera clase a madrid la semana que viene
está la piscina cerca de la iglesia
dónde está el ascensor
dónde está la oficina de correos
queremos ver la ciudad vieja el lunes
el primer vuelo a barcelona sale a las seis y media
tienen una mesa para ocho personas el domingo
dónde puedo comprar un mapa
nos vamos la semana que viene a mediodía
nos quedamos cinco días
he reservado una habitación individual para una persona
quisiera diez billetes a roma el lunes
quisiera una habitación barata para tres días
a qué hora cierra la farmacia la semana que viene
quisiera un billete a roma el viernes
mi marido tomará un helado con una cerveza fría
cuándo sale el último autobús a londres
tienen una mesa para tres adultos el martes
tienen una mesa para siete personas mañana
quisiera cuatro billetes a parís el sábado
cuánto cuesta una habitación grande para cinco noches
por favor despiérteme a las nueve en punto el lunes
quisiera la sopa y un zumo de naranja
hay un vuelo a madrid la semana que viene
he reservado una habitación grande para tres adultos
necesito diez billetes a madrid
nos vamos el lunes a las nueve y media
el barco a barcelona sale a mediodía
podría arreglar la televisión el lunes
hay un vuelo a barcelona el jueves
cuánto cuesta una habitación para una noche
mi marido tomará un poco de pan con un zumo de naranja
el tren a parís sale a las cinco
está la ciudad vieja lejos de aquí
necesitamos una habitación doble con dos camas
dónde está la playa
nos vamos esta noche a las seis y media
quisiera una mesa para seis personas a las ocho y media
nos vamos el domingo a las ocho en punto
queremos ver la ciudad vieja esta tarde
por favor despiérteme a las cinco y media la semana que viene
por favor despiérteme a las siete en punto la semana que viene
por favor despiérteme a las nueve el lunes
llegaremos hoy a las nueve en punto
quisiera una habitación para nueve noches
queremos ver la torre el martes
tienen una mesa para diez personas esta noche
quisiera una mesa para siete personas a las cuatro en punto
tienen una habitación tranquila con aire acondicionado
el tren a nueva york sale a las ocho en punto
estoy buscando el mercado
el barco a lisboa sale a mediodía
estamos buscando el banco
a qué hora abre el museo la semana que viene
dejé mi cámara en el aeropuerto
quisiera un poco de pan y una copa de vino blanco
nos vamos el lunes a las nueve en punto
a qué hora abre la oficina de correos la semana que viene
el barco a londres sale a las siete y media
quisiera un bocadillo de queso y una cerveza fría
dejé mis gafas en el hospital
cuánto cuesta una habitación doble para una semana
la calefacción de mi habitación no funciona
quisiera un billete a parís esta noche
quisiera una mesa para una persona a las diez
el tren a lisboa sale a mediodía
a qué hora cierra la piscina la semana que viene
mi marido tomará un bocadillo de queso con una copa de vino tinto
nos vamos esta noche a las nueve en punto
a qué hora cierra el mercado el sábado
quisiera un billete de ida y vuelta a londres el sábado
tienen una habitación con aire acondicionado
a qué hora abre el restaurante el martes
quisiera nueve billetes a lisboa esta tarde
está la estación cerca de la estación
hemos perdido el barco a barcelona
por favor despiérteme a las tres y media el lunes
he reservado una habitación doble para nueve adultos
cuánto cuesta una habitación individual para seis noches
a qué hora cierra la farmacia esta tarde
mi marido tomará el pollo con un zumo de naranja
quisiera un billete de primera clase a nueva york el viernes
llegaremos el jueves a las cinco en punto
quisiera una habitación doble para cuatro días
dejé mi cámara en el hospital
necesito comprar pilas el jueves
tienen una mesa para nueve personas el domingo
a qué hora cierra la farmacia el miércoles
mi marido tomará un poco de arroz con una cerveza fría
está el aeropuerto cerca de la torre
tienen una mesa para diez adultos el sábado
quiero alquilar un coche el miércoles
llegaremos el miércoles a las siete y media
cuánto cuesta una habitación para cuatro días
quisiera un billete de primera clase a madrid mañana
llegaremos hoy a las siete y media
tienen una mesa para ocho personas el viernes
nos vamos el sábado a las cinco
estamos buscando la piscina
a qué hora abre la piscina hoy
queremos ver la playa el miércoles
cuánto cuesta una habitación para nueve noches
quisiera seis billetes a barcelona hoy
llegaremos el lunes a las seis en punto
cuánto cuesta una habitación barata para cuatro días
a qué hora abre la piscina el martes
cuánto cuesta un café
estamos buscando el hotel
a qué hora cierra el restaurante esta noche
podría llamar un taxi a las seis en punto
tienen una mesa para seis personas el miércoles
cuánto cuesta una habitación grande para ocho días
está la universidad cerca de la torre
por favor despiérteme a las siete en punto esta tarde
quisiera una habitación individual para dos noches
necesito ocho billetes a parís
el barco a roma sale a las tres y media
he reservado una habitación tranquila para seis personas
el tren a nueva york sale a mediodía
quisiera una habitación doble para seis días
podría arreglar la luz el domingo
queremos ver la catedral el domingo
hay un vuelo a madrid esta tarde
dejé mis llaves en el ascensor
necesito comprar un paraguas el lunes
llegaremos el jueves a las siete y media
a qué hora abre la piscina el jueves
dejé mi abrigo en la iglesia
he reservado una habitación para diez adultos
a qué hora abre la piscina mañana
el próximo tren a nueva york sale a las cuatro y media
queremos ver la torre esta tarde
dejé mi cámara en el comedor
por favor despiérteme a las cuatro el martes
nos vamos el domingo a mediodía
cuándo sale el tren a roma
quisiera una mesa para nueve personas a las diez en punto
quisiera un billete a madrid la semana que viene
necesito cuatro billetes a barcelona
quisiera una mesa para siete personas a las diez
quisiera una mesa para dos personas a las siete y media
podría arreglar la cerradura el domingo
llegaremos el jueves a las ocho en punto
a qué hora abre la farmacia el viernes
estamos buscando la ciudad vieja
el primer vuelo a lisboa sale a las seis y media
llegaremos el viernes a las nueve y media
he reservado una habitación doble para seis adultos
necesitamos una habitación tranquila con dos camas
el barco a madrid sale a las ocho en punto
llegaremos el lunes a las nueve y media
nos quedamos dos días
nos vamos el viernes a las ocho en punto
quisiera una habitación para ocho días
he reservado una habitación grande para una persona
tienen una mesa para cuatro adultos esta noche
hay un vuelo a londres el jueves
quisiera un billete a londres esta tarde
está el aeropuerto cerca de la plaza mayor
tienen una mesa para nueve personas esta tarde
a qué hora abre el museo el jueves
quisiera una mesa para una persona a las nueve y media
está el hospital cerca de la playa
necesito un billete de ida y vuelta a madrid
necesito comprar un mapa el viernes
nos vamos el viernes a las nueve en punto
llegaremos el viernes a las ocho y media
quisiera diez billetes a barcelona el domingo
he reservado una habitación individual para siete adultos
tienen una mesa para siete personas el martes
a qué hora abre el museo el miércoles
a qué hora abre la farmacia la semana que viene
podemos ir a pie a la plaza mayor
hemos perdido el tren a parís
quisiera una ensalada verde y una cerveza fría
podría arreglar la calefacción el miércoles
podría traernos un café por favor
tienen una mesa para una persona la semana que viene
por favor despiérteme a las siete esta tarde
llegaremos la semana que viene a las cuatro en punto
tienen una habitación individual con dos camas
necesito nueve billetes a londres
quisiera un helado y un zumo de naranja
dónde puedo comprar un periódico
podría traerme un poco de arroz por favor
he perdido mi cámara
tienen una mesa para siete personas hoy
quisiera un billete a roma mañana
he perdido mi maleta
quisiera el pescado y un zumo de naranja
el tren a nueva york sale a las ocho
dónde está la piscina
nos vamos el jueves a las cuatro en punto
estoy buscando el ascensor
el primer vuelo a parís sale a las diez en punto
necesitamos una habitación barata con aire acondicionado
quisiera una mesa para diez adultos a las siete
necesito un billete de ida y vuelta a parís
quisiera el pollo y una copa de vino tinto
por favor despiérteme a las ocho y media mañana
quisiera una habitación para seis días
nos vamos el miércoles a las tres en punto
podría traerme el pescado por favor
queremos ver la catedral esta tarde
el próximo tren a londres sale a las seis y media
a qué hora abre el restaurante mañana
está la plaza mayor lejos de aquí
nos vamos el jueves a las diez en punto
quisiera un billete a nueva york el domingo
quisiera una mesa para seis personas a las seis en punto
por favor despiérteme a las seis y media el jueves
está el comedor cerca de la plaza mayor
queremos ver la playa hoy
necesito nueve billetes a parís
necesitamos una habitación tranquila con ducha
nos vamos mañana a las nueve y media
está el hotel cerca de la estación
mi mujer tomará un bocadillo de queso
llegaremos el miércoles a las cuatro en punto
hemos perdido el barco a roma
por favor despiérteme a mediodía el viernes
queremos ver la torre el jueves
necesitamos una habitación con ducha
quisiera un billete a lisboa el martes
hay un vuelo a londres mañana
quisiera una habitación tranquila para cinco noches
mi marido tomará el pollo con una copa de vino blanco
a qué hora abre la farmacia esta tarde
el último autobús a madrid sale a las siete
cuándo sale el primer vuelo a parís
quisiera una mesa para diez adultos a las tres
llegaremos el sábado a las diez
está la piscina cerca de la playa
tienen una habitación grande con vistas al mar
dejé mi maleta en el hospital
podría arreglar la luz el sábado
necesito comprar un paraguas esta noche
tienen una mesa para cuatro personas mañana
quisiera cinco billetes a madrid el sábado
a qué hora abre la oficina de correos el viernes
podría traernos una cerveza fría por favor
hay un vuelo a londres la semana que viene
está la iglesia cerca de la estación
quisiera una habitación barata para dos noches
dejé mi abrigo en el hospital
podría arreglar la ducha esta tarde
mi marido tomará el pollo con un café
dejé mi cartera en el baño
quisiera una habitación individual para seis noches
a qué hora abre el restaurante la semana que viene
está el baño cerca de la universidad
necesito comprar un mapa el martes
quisiera una habitación barata para cinco noches
quisiera una mesa para tres personas a las nueve en punto
he reservado una habitación barata para nueve adultos
dejé mi cámara en el baño
hay un vuelo a parís el martes
está la ciudad vieja cerca de la iglesia
quisiera una mesa para seis personas a las seis y media
llegaremos hoy a las cuatro
llegaremos el jueves a las diez en punto
necesitamos una habitación individual con ducha
dónde está la universidad
necesitamos una habitación individual con desayuno
quisiera una ensalada verde y una taza de té
dejé mi maleta en la torre
quisiera siete billetes a parís el domingo
quisiera un helado y una copa de vino tinto
podría arreglar la televisión el jueves
está el hotel cerca de la plaza mayor
a qué hora abre el mercado el miércoles
dónde está la catedral
quisiera una mesa para cinco adultos a las dos
llegaremos el domingo a las tres y media
llegaremos esta noche a las siete y media
por favor despiérteme a las ocho y media el sábado
podría arreglar la cerradura hoy
está la iglesia cerca de la torre
mi marido tomará una ensalada verde con una cerveza fría
hay un vuelo a nueva york el jueves
he reservado una habitación doble para siete adultos
a qué hora cierra el mercado el domingo
necesito comprar sellos el viernes
necesito nueve billetes a madrid
he reservado una habitación para dos personas
hemos perdido el primer vuelo a madrid
nos vamos el miércoles a las cinco en punto
por favor despiérteme a las dos en punto el sábado
a qué hora abre la farmacia el domingo
necesitamos una habitación doble con balcón
dejé mi maleta en el aeropuerto
hay un vuelo a lisboa el viernes
cuánto cuesta una habitación grande para cinco días
por favor despiérteme a las tres y media mañana
el próximo tren a parís sale a mediodía
quisiera la sopa y una copa de vino tinto
está la iglesia cerca de la catedral
cuánto cuesta una habitación grande para siete noches
queremos ver la playa el martes
quisiera un billete de primera clase a madrid esta noche
quisiera una mesa para diez personas a las nueve y media
llegaremos el martes a las cuatro y media
tienen una mesa para ocho adultos el viernes
está el ascensor cerca de la catedral
podría llamar un taxi a las tres
llegaremos esta tarde a las ocho en punto
el último autobús a parís sale a las cuatro y media
por favor despiérteme a las nueve y media el jueves
llegaremos el jueves a las dos y media
quisiera un billete de ida y vuelta a parís el sábado
podría arreglar el teléfono el jueves
podría traernos una copa de vino tinto por favor
tienen una mesa para tres adultos el sábado
he reservado una habitación para ocho personas
quisiera un billete a londres el domingo
a qué hora cierra el restaurante el jueves
necesito tres billetes a nueva york
cuándo sale el barco a roma
necesito comprar sellos el martes
a qué hora cierra la farmacia el sábado
llegaremos el domingo a las ocho
nos vamos el miércoles a las tres y media
necesito comprar un periódico el jueves
quisiera un billete a barcelona el sábado
necesito comprar un periódico el domingo
quisiera una mesa para una persona a las cinco en punto
tienen una habitación barata con balcón
dejé mi cámara en el ascensor
está la universidad cerca de la plaza mayor
queremos ver la universidad hoy
podría llamar un taxi a las siete
está la catedral lejos de aquí
el tren a barcelona sale a mediodía
nos vamos esta noche a las dos
nos vamos el jueves a las siete
a qué hora abre la oficina de correos el jueves
cuándo sale el último autobús a roma
quisiera un billete de primera clase a nueva york el jueves
he reservado una habitación individual para seis personas
tienen una mesa para tres personas mañana
el barco a lisboa sale a las cuatro
quisiera un poco de pan y una copa de vino tinto
quisiera una ensalada verde y un zumo de naranja
está el baño lejos de aquí
podría llamar un taxi a las siete en punto
está el ascensor cerca de la estación
alguien ha robado mi maleta
tienen una mesa para seis personas esta noche
el próximo tren a lisboa sale a las dos en punto
quisiera un billete a roma esta noche
dónde está el banco
el primer vuelo a londres sale a mediodía
he reservado una habitación grande para nueve adultos
estoy buscando la catedral
llegaremos hoy a las seis
el tren a roma sale a las tres y media
nos vamos esta noche a las cinco en punto
tienen una mesa para tres adultos el viernes
a qué hora abre el mercado el viernes
estamos buscando la plaza mayor
nos vamos el domingo a las seis
quisiera una mesa para nueve personas a las seis en punto
he reservado una habitación grande para diez adultos
a qué hora cierra el museo el jueves
necesito diez billetes a londres
cuándo sale el primer vuelo a lisboa
he reservado una habitación doble para seis personas
hay un vuelo a londres el miércoles
tienen una habitación tranquila con dos camas
podría llamar un taxi a las diez y media
llegaremos el lunes a las cuatro en punto
a qué hora abre el museo el domingo
llegaremos el martes a las cuatro en punto
podría llamar un taxi a las cuatro y media
quisiera un poco de pan y un café
podría arreglar la ducha mañana
podría arreglar la calefacción esta tarde
quisiera una mesa para ocho personas a las dos en punto
quisiera un billete de ida y vuelta a barcelona esta noche
quisiera una mesa para diez personas a mediodía
llegaremos esta noche a las diez en punto
estamos buscando la playa
quisiera ocho billetes a roma mañana
he reservado una habitación doble para diez personas
cuánto cuesta una habitación grande para siete días
está la iglesia lejos de aquí
llegaremos esta tarde a las ocho
necesito comprar sellos mañana
el barco a barcelona sale a las siete en punto
he reservado una habitación barata para diez personas
quisiera un billete de primera clase a roma el sábado
podría traernos un zumo de naranja por favor
tienen una habitación barata con vistas al mar
a qué hora abre la piscina la semana que viene
a qué hora cierra la farmacia el martes
llegaremos el sábado a las seis y media
nos quedamos tres días
por favor despiérteme a mediodía el lunes
cuánto cuesta una habitación barata para seis noches
la ducha de mi habitación no funciona
el primer vuelo a lisboa sale a las seis en punto
no encuentro mis gafas
quisiera una mesa para una persona a las ocho en punto
mi marido tomará un bocadillo de queso con una taza de té
podría llamar un taxi a las ocho en punto
nos vamos el domingo a las cinco en punto
el próximo tren a barcelona sale a mediodía
dónde está el mercado
a qué hora abre el banco hoy
nos vamos esta noche a mediodía
puedo dejar mi cartera aquí
podría llamar un taxi a las cinco en punto
podría arreglar la cerradura el jueves
a qué hora cierra el museo el domingo
llegaremos la semana que viene a las diez en punto
hay un vuelo a madrid el martes
llegaremos mañana a las cinco
nos quedamos diez noches
quisiera seis billetes a barcelona el martes
quisiera una mesa para tres personas a las dos
podría arreglar la cerradura la semana que viene
necesitamos una habitación con aire acondicionado
cómo llego a la iglesia
quisiera una mesa para dos personas a las tres
está el baño cerca de la estación
tienen una habitación con desayuno
por favor despiérteme a las tres y media el jueves
el primer vuelo a barcelona sale a mediodía
quiero alquilar un coche esta tarde
nos vamos esta noche a las diez
he reservado una habitación grande para cuatro personas
quisiera un billete de ida y vuelta a parís el miércoles
a qué hora cierra el mercado el viernes
tienen una mesa para una persona mañana
el último autobús a lisboa sale a las cinco y media
por favor despiérteme a las cinco el martes
necesito comprar fruta fresca el jueves
quisiera una mesa para siete adultos a mediodía
quisiera una ensalada verde y una botella de agua
está la piscina lejos de aquí
por favor despiérteme a las diez el martes
queremos ver la iglesia el viernes
quisiera una mesa para diez adultos a mediodía
quisiera una mesa para cuatro adultos a las seis en punto
podría arreglar la cerradura el martes
a qué hora abre la oficina de correos el lunes
estoy buscando la torre
está el ascensor cerca de la iglesia
llegaremos esta tarde a las cuatro
he reservado una habitación para seis adultos
hay un vuelo a lisboa el jueves
hay un vuelo a madrid el lunes
quisiera un billete a parís el viernes
cuánto cuesta una habitación barata para nueve días
quisiera un billete de primera clase a nueva york esta noche
quisiera ocho billetes a lisboa el miércoles
quisiera un billete de ida y vuelta a lisboa el martes
quisiera un billete de primera clase a lisboa la semana que viene
he reservado una habitación individual para diez personas
llegaremos el miércoles a las dos en punto
cuánto cuesta una copa de vino tinto
hemos perdido el barco a parís
quisiera una mesa para seis adultos a las cuatro
quiero alquilar un coche el viernes
por favor despiérteme a las tres el jueves
venden fruta fresca
cuánto cuesta una habitación doble para nueve días
queremos ver la iglesia esta tarde
necesito comprar pilas hoy
llegaremos el miércoles a mediodía
quisiera una mesa para una persona a las tres
quisiera el pollo y una copa de vino blanco
llegaremos esta noche a las tres en punto
está el aeropuerto cerca de la iglesia
estamos buscando el museo
el próximo tren a barcelona sale a las siete en punto
el primer vuelo a madrid sale a las nueve y media
quisiera el pollo y una botella de agua
quisiera un billete de ida y vuelta a londres el viernes
quisiera una mesa para nueve adultos a las dos
el barco a parís sale a mediodía
el próximo tren a londres sale a las ocho en punto
hay un vuelo a barcelona el lunes
dejé mi pasaporte en el hospital
cuándo sale el barco a parís
el primer vuelo a nueva york sale a las ocho
quisiera una habitación individual para nueve noches
mi marido tomará un helado con una botella de agua
quisiera una habitación grande para siete días
nos vamos esta noche a las tres y media
necesito comprar un periódico esta tarde
quisiera un helado y una cerveza fría
quisiera una mesa para cinco personas a mediodía
nos vamos el jueves a las dos y media
quisiera una mesa para siete personas a las ocho y media
queremos ver la catedral el sábado
llegaremos el lunes a las nueve en punto
nos quedamos nueve noches
quisiera seis billetes a madrid la semana que viene
queremos ver la estación el sábado
podría arreglar la ducha la semana que viene
quisiera un billete de ida y vuelta a nueva york el sábado
necesito comprar fruta fresca esta noche
queremos ver la universidad el lunes
está la universidad lejos de aquí
a qué hora abre el mercado el jueves
cuánto cuesta una habitación doble para cinco días
quisiera un billete de primera clase a londres esta tarde
nos vamos el sábado a las diez
he reservado una habitación doble para ocho personas
por favor despiérteme a las tres el miércoles
a qué hora cierra el banco el domingo
tienen una habitación barata con dos camas
está el hospital cerca de la universidad
tienen una mesa para ocho adultos la semana que viene
tienen una mesa para cuatro adultos mañana
hay un vuelo a barcelona el viernes
a qué hora cierra la piscina el domingo
quisiera el pescado y un café
hay un vuelo a londres el domingo
quisiera una mesa para una persona a las dos y media
está la playa cerca de la catedral
hemos perdido el próximo tren a nueva york
necesito comprar un periódico el viernes
tienen una habitación tranquila con balcón
mi marido tomará la sopa con una copa de vino blanco
mi marido tomará un bocadillo de queso con una copa de vino blanco
mi marido tomará un poco de arroz con una botella de agua
el primer vuelo a barcelona sale a las dos en punto
necesito comprar un periódico el martes
el último autobús a nueva york sale a las dos
no he pedido la sopa
a qué hora cierra la oficina de correos hoy
a qué hora cierra el restaurante el viernes
llegaremos el viernes a mediodía
a qué hora cierra la piscina el jueves
quisiera una habitación para seis noches
por favor despiérteme a las nueve el jueves
mi marido tomará el pollo con una taza de té
por favor despiérteme a las cuatro en punto el domingo
quisiera un billete a londres mañana
está el banco cerca de la iglesia
tienen una mesa para cuatro personas la semana que viene
puedo dejar mi cámara aquí
cuándo sale el primer vuelo a barcelona
quisiera un poco de arroz y una cerveza fría
hay un vuelo a parís el lunes
hay un vuelo a londres esta tarde
tienen una mesa para siete adultos el lunes
hay un vuelo a roma el miércoles
he reservado una habitación barata para diez adultos
por favor despiérteme a las seis el miércoles
está el baño cerca de la ciudad vieja
dejé mis gafas en la piscina
necesito comprar pilas el sábado
quisiera la sopa y una taza de té
queremos ver la catedral esta noche
quisiera un billete a londres el jueves
dónde está el baño
a qué hora cierra la oficina de correos el martes
dejé mi maleta en el mercado
el barco a nueva york sale a mediodía
dónde está el hospital
está el ascensor lejos de aquí
mi marido tomará un bocadillo de queso con una cerveza fría
cuánto cuesta una habitación individual para una semana
quisiera seis billetes a nueva york el viernes
quisiera un poco de arroz y un café
está el comedor cerca de la playa
quisiera una mesa para cinco adultos a las diez
necesitamos una habitación grande con ducha
hay un vuelo a londres el viernes
está la torre lejos de aquí
quisiera una habitación tranquila para una noche
quisiera una mesa para una persona a las cuatro y media
podría arreglar la calefacción el domingo
el barco a nueva york sale a las cinco en punto
necesitamos una habitación barata con desayuno
podría arreglar la ducha el sábado
a qué hora cierra el mercado el martes
he reservado una habitación grande para siete personas
quisiera una mesa para una persona a las seis
a qué hora abre la piscina el lunes
quisiera una habitación grande para seis noches
necesito comprar pilas esta noche
dejé mi abrigo en el aeropuerto
por favor despiérteme a mediodía el sábado
el primer vuelo a nueva york sale a las diez y media
necesito comprar pilas el viernes
nos vamos mañana a las cuatro en punto
dejé mis gafas en el hotel
el último autobús a barcelona sale a las nueve
queremos ver la torre hoy
queremos ver la ciudad vieja el domingo
tienen una mesa para tres adultos el miércoles
el tren a londres sale a las siete en punto
nos vamos la semana que viene a las tres y media
estoy buscando el restaurante
hay un vuelo a roma el lunes
llegaremos mañana a las siete en punto
por favor despiérteme a las dos en punto el miércoles
por favor despiérteme a las nueve y media hoy
necesito un billete de primera clase a parís
llegaremos el domingo a las siete
a qué hora cierra el restaurante el sábado
necesitamos una habitación doble con ducha
a qué hora abre la piscina el viernes
necesito comprar sellos hoy
quisiera un billete de ida y vuelta a nueva york esta tarde
quisiera una mesa para una persona a las cinco
podría arreglar la cerradura el lunes
cómo llego a la torre
nos vamos el viernes a mediodía
quisiera una mesa para diez adultos a las dos en punto
dejé mi cartera en la piscina
está el hospital cerca de la catedral
necesitamos una habitación individual con dos camas
llegaremos la semana que viene a las diez
llegaremos el sábado a las seis en punto
quisiera ocho billetes a barcelona esta tarde
quisiera un bocadillo de queso y una copa de vino tinto
necesito seis billetes a nueva york
el primer vuelo a parís sale a las cuatro
he reservado una habitación individual para siete personas
cuánto cuesta una habitación barata para una semana
por favor lléveme a la plaza mayor
por favor despiérteme a las ocho y media la semana que viene
he reservado una habitación barata para ocho personas
mi marido tomará el pescado con un zumo de naranja
el próximo tren a madrid sale a las siete y media
el último autobús a roma sale a las nueve en punto
queremos ver la estación la semana que viene
podría arreglar la televisión el viernes
necesito un billete a barcelona
queremos ver la estación esta tarde
he reservado una habitación grande para cinco personas
cuánto cuesta una habitación grande para seis noches
hay un vuelo a barcelona el domingo
llegaremos el martes a las dos
hemos perdido el primer vuelo a parís
quisiera una habitación barata para cinco días
cuánto cuesta una habitación para diez noches
llegaremos el martes a las ocho y media
nos quedamos siete noches
tienen una mesa para ocho personas la semana que viene
he reservado una habitación barata para cuatro adultos
dejé mi cartera en el comedor
tienen una mesa para ocho personas el lunes
nos vamos esta tarde a las siete
el barco a londres sale a las diez en punto
necesito seis billetes a parís
dejé mi abrigo en el baño
hemos perdido el último autobús a lisboa
por favor despiérteme a las ocho el martes
mi mujer tomará una ensalada verde
podría arreglar la luz mañana
cuánto cuesta una habitación grande para una noche
tienen una habitación individual con ducha
nos vamos el miércoles a las cuatro
hemos perdido el primer vuelo a nueva york
cuándo sale el tren a londres
dejé mi cartera en el ascensor
el barco a parís sale a las ocho en punto
queremos ver la playa la semana que viene
el primer vuelo a lisboa sale a las cuatro en punto
por favor despiérteme a las dos y media el viernes
está la oficina de correos lejos de aquí
quisiera el pescado y una taza de té
quisiera una habitación barata para diez noches
está la catedral cerca de la torre
podría arreglar la televisión el sábado
quisiera seis billetes a lisboa esta noche
nos vamos el jueves a las cinco en punto
queremos ver la iglesia el jueves
he reservado una habitación grande para nueve personas
alguien ha robado mis gafas
tienen una mesa para cuatro adultos el martes
quisiera una mesa para siete personas a las dos y media
queremos ver la estación el domingo
quisiera un billete a roma la semana que viene
quisiera una mesa para nueve adultos a las seis
dejé mis llaves en el hotel
quisiera una habitación para tres días
necesito diez billetes a lisboa
por favor despiérteme a las dos y media el lunes
nos quedamos diez días
llegaremos el lunes a las cinco
quisiera una mesa para cinco adultos a las dos en punto
mi marido tomará la sopa con una botella de agua
nos vamos el jueves a las diez
quiero alquilar un coche mañana
quisiera una mesa para una persona a las seis y media
quisiera un poco de pan y una cerveza fría
a qué hora cierra la farmacia esta noche
necesito un billete de primera clase a londres
podría traernos una botella de agua por favor
quisiera dos billetes a londres el sábado
estoy buscando la oficina de correos
he reservado una habitación para cuatro personas
quisiera la sopa y una copa de vino blanco
alguien ha robado mi cartera
tienen una mesa para nueve adultos mañana
podría llamar un taxi a las cinco y media
cuánto cuesta una habitación barata para diez noches
el primer vuelo a roma sale a las dos y media
podemos ir a pie a la playa
llegaremos hoy a las ocho en punto
tienen una habitación con vistas al mar
mi marido tomará un helado con una taza de té
por favor despiérteme a las tres en punto esta noche
a qué hora cierra el restaurante hoy
quisiera un poco de arroz y un zumo de naranja
queremos ver la plaza mayor hoy
está la estación cerca de la torre
quisiera una habitación grande para nueve días
tienen una mesa para tres adultos el lunes
quisiera diez billetes a parís el miércoles
queremos ver la universidad el domingo
el primer vuelo a londres sale a las diez en punto
el último autobús a londres sale a las cuatro y media
he reservado una habitación para diez personas
dejé mi pasaporte en el hotel
a qué hora abre la farmacia hoy
estoy buscando la iglesia
el próximo tren a nueva york sale a las nueve en punto
necesitamos una habitación barata con vistas al mar
podría arreglar el teléfono el viernes
estoy buscando el hospital
quiero alquilar un coche el sábado
el primer vuelo a parís sale a las nueve
quisiera el pescado y una copa de vino tinto
dónde puedo comprar un paraguas
quisiera una mesa para nueve adultos a las nueve y media
cuánto cuesta una habitación barata para nueve noches
nos vamos esta tarde a las diez
por favor despiérteme a las nueve el miércoles
el tren a nueva york sale a las cuatro en punto
llegaremos el sábado a mediodía
quisiera un billete de primera clase a parís mañana
por favor despiérteme a las seis en punto esta noche
nos vamos hoy a las dos y media
a qué hora abre el banco el lunes
hay un vuelo a madrid el sábado
por favor despiérteme a las cuatro esta tarde
no encuentro mi cámara
por favor despiérteme a las ocho la semana que viene
hemos perdido el tren a londres
cuándo sale el primer vuelo a londres
cuándo sale el último autobús a nueva york
quisiera un billete de primera clase a lisboa mañana
por favor despiérteme a las siete el sábado
cuánto cuesta una habitación tranquila para diez días
necesito comprar fruta fresca el martes
está el hotel cerca de la universidad
he reservado una habitación tranquila para ocho adultos
quisiera un helado y un café
hay un vuelo a roma esta tarde
he reservado una habitación grande para dos personas
necesito un billete de primera clase a barcelona
dejé mis gafas en el comedor
quisiera una mesa para dos personas a las diez y media
llegaremos el martes a las dos en punto
dejé mi pasaporte en el restaurante
llegaremos el lunes a las tres
quisiera una mesa para ocho personas a las nueve
podría arreglar la ducha el lunes
nos vamos el martes a mediodía
quisiera el pollo y una taza de té
mi marido tomará una ensalada verde con un café
el próximo tren a parís sale a las seis en punto
quisiera un billete de primera clase a parís el viernes
quisiera ocho billetes a lisboa esta tarde
mi mujer tomará el pescado
quisiera un billete de primera clase a roma el domingo
tienen una habitación grande con aire acondicionado
tienen una habitación barata con aire acondicionado
nos vamos el miércoles a las dos y media
cuánto cuesta una habitación tranquila para dos noches
quisiera un billete de primera clase a londres esta noche
queremos ver la plaza mayor mañana
necesito un billete a roma
el último autobús a roma sale a mediodía
nos vamos mañana a las seis y media
nos vamos hoy a mediodía
a qué hora abre el restaurante el lunes
quisiera una mesa para una persona a las dos en punto
quisiera una habitación doble para nueve días
quisiera una mesa para diez adultos a las cinco y media
nos vamos el martes a las diez en punto
queremos ver la universidad esta noche
mi marido tomará el pollo con una cerveza fría
podría arreglar el teléfono el sábado
necesito comprar un periódico el lunes
nos vamos el viernes a las seis y media
nos vamos el sábado a las cinco y media
necesito nueve billetes a nueva york
hay un vuelo a barcelona esta tarde
dónde está la farmacia
el primer vuelo a barcelona sale a las seis en punto
el teléfono de mi habitación no funciona
llegaremos hoy a mediodía
está la piscina cerca de la plaza mayor
quisiera un billete de primera clase a nueva york el lunes
el barco a barcelona sale a las nueve
por favor despiérteme a mediodía el domingo
nos vamos la semana que viene a las seis y media
quisiera una mesa para dos personas a las tres en punto
por favor despiérteme a las dos hoy
hay un vuelo a madrid el domingo
el primer vuelo a barcelona sale a las cinco
quisiera una mesa para ocho adultos a las dos
estamos buscando el mercado
está el banco lejos de aquí
hay un vuelo a nueva york la semana que viene
a qué hora abre la farmacia el lunes
nos vamos la semana que viene a las cuatro en punto
a qué hora abre el restaurante esta tarde
está el museo lejos de aquí
necesito un billete de ida y vuelta a roma
cuánto cuesta una habitación individual para cuatro días
tienen una mesa para tres personas el lunes
tienen una mesa para diez personas mañana
nos vamos mañana a las siete y media
está el hotel cerca de la torre
cuánto cuesta una habitación barata para cuatro noches
por favor despiérteme a las diez y media el jueves
queremos ver la ciudad vieja el viernes
podría arreglar la calefacción el viernes
hay un vuelo a roma el sábado
el primer vuelo a londres sale a las siete
queremos ver la iglesia el domingo
quisiera el pollo y una cerveza fría
llegaremos el sábado a las cinco
queremos ver la torre la semana que viene
he reservado una habitación tranquila para dos adultos
he perdido mi pasaporte
por favor despiérteme a las cinco en punto esta tarde
mi marido tomará el pescado con una botella de agua
llegaremos esta noche a mediodía
quisiera una mesa para nueve personas a mediodía
por favor despiérteme a las diez el domingo
tienen una mesa para nueve adultos el lunes
dejé mi maleta en el museo
tienen una mesa para una persona esta tarde
por favor despiérteme a las cinco en punto el domingo
a qué hora cierra la oficina de correos el sábado
no encuentro mi abrigo
hemos perdido el tren a barcelona
podría arreglar la luz el martes
tienen una mesa para siete personas el miércoles
nos vamos el sábado a las cinco en punto
necesito cinco billetes a nueva york
hemos perdido el barco a lisboa
he reservado una habitación individual para dos adultos
está el baño cerca de la plaza mayor
podemos ir a pie a la universidad
dejé mi abrigo en la playa
necesito comprar un paraguas la semana que viene
necesito comprar un mapa hoy
por favor despiérteme a las seis en punto el martes
el primer vuelo a lisboa sale a las seis
a qué hora cierra el museo el sábado
quisiera una habitación grande para cinco noches
cuándo sale el tren a parís
hay un vuelo a roma mañana
necesito seis billetes a londres
podría llamar un taxi a las ocho y media
hay un vuelo a lisboa esta tarde
quisiera diez billetes a barcelona el jueves
hemos perdido el próximo tren a roma
hay un vuelo a madrid el miércoles
el primer vuelo a barcelona sale a las tres
a qué hora cierra la oficina de correos el jueves
quisiera un billete de primera clase a madrid el viernes
quisiera una mesa para una persona a las ocho y media
venden pilas
queremos ver la plaza mayor el lunes
a qué hora cierra el banco el lunes
necesito comprar fruta fresca el sábado
queremos ver la playa el jueves
hemos perdido el último autobús a londres
quisiera una habitación individual para seis días
hay un vuelo a lisboa mañana
he reservado una habitación tranquila para cinco personas
el último autobús a roma sale a las cuatro
quisiera el pescado y una botella de agua
por favor despiérteme a las tres mañana
quisiera una habitación barata para ocho días
quisiera una mesa para diez adultos a las diez en punto
quisiera un billete a roma el sábado
tienen una mesa para una persona el miércoles
por favor despiérteme a las seis y media el martes
está el ascensor cerca de la playa
tienen una mesa para una persona el domingo
nos vamos esta tarde a las tres y media
llegaremos el miércoles a las cinco en punto
a qué hora cierra el restaurante el martes
el próximo tren a roma sale a las tres y media
mi marido tomará un bocadillo de queso con un zumo de naranja
quisiera una mesa para ocho adultos a mediodía
necesito un billete a parís
nos vamos el martes a las ocho
podría llamar un taxi a las tres en punto
necesito comprar un paraguas el viernes
cuánto cuesta una habitación individual para una noche
hay un vuelo a lisboa el miércoles
quisiera siete billetes a lisboa el sábado
tienen una mesa para seis personas el viernes
llegaremos hoy a las tres y media
quisiera una mesa para ocho adultos a las dos en punto
llegaremos el jueves a mediodía
llegaremos el jueves a las cinco y media
tienen una habitación individual con balcón
el último autobús a londres sale a mediodía
cuándo sale el próximo tren a roma
por favor lléveme a la catedral
llegaremos hoy a las diez
llegaremos el viernes a las cinco en punto
necesitamos una habitación grande con dos camas
estamos buscando la catedral
hay un vuelo a barcelona el miércoles
nos vamos el miércoles a las siete y media
quisiera un bocadillo de queso y una taza de té
a qué hora cierra la oficina de correos mañana
llegaremos el sábado a las cuatro en punto
podría llamar un taxi a las seis y media
necesito diez billetes a parís
nos quedamos nueve días
nos vamos el domingo a las tres en punto
mi mujer tomará un helado
quisiera una habitación individual para una semana
hay un vuelo a madrid hoy
hemos perdido el primer vuelo a londres
dejé mi cámara en la iglesia
no encuentro mi maleta
estamos buscando la universidad
estoy buscando la playa
estoy buscando el hotel
dejé mi pasaporte en el baño
a qué hora cierra la oficina de correos el domingo
dejé mis llaves en la estación
podría llamar un taxi a las seis
cuánto cuesta una habitación barata para seis días
quisiera una mesa para una persona a las cinco y media
el barco a londres sale a mediodía
nos quedamos seis noches
por favor despiérteme a las diez el lunes
el barco a lisboa sale a las cinco en punto
quisiera ocho billetes a barcelona mañana
nos vamos el domingo a las siete en punto
podría llamar un taxi a las siete y media
para este autobús cerca de la universidad
podría arreglar la televisión el domingo
necesito comprar sellos esta tarde
cuánto cuesta una habitación para cuatro noches
por favor despiérteme a las tres en punto el martes
quisiera un billete de primera clase a nueva york hoy
dejé mi maleta en el comedor
podría arreglar la ducha hoy
por favor despiérteme a las diez en punto el miércoles
dejé mi cámara en la catedral
mi marido tomará el pescado con un café
tienen una mesa para una persona el viernes
dejé mi maleta en el banco
necesito tres billetes a parís
quisiera la sopa y una botella de agua
dejé mis llaves en el aeropuerto
a qué hora cierra el banco la semana que viene
mi marido tomará la sopa con un café
necesitamos una habitación barata con balcón
está el comedor cerca de la estación
llegaremos el martes a las nueve en punto
está el baño cerca de la iglesia
dejé mi maleta en el ascensor
nos quedamos tres noches
queremos ver la iglesia la semana que viene
a qué hora abre la piscina esta tarde
llegaremos esta tarde a las siete en punto
hemos perdido el primer vuelo a roma
a qué hora abre el restaurante el domingo
necesito un billete a nueva york
el primer vuelo a nueva york sale a las diez en punto
necesito comprar fruta fresca el viernes
a qué hora abre el restaurante el jueves
necesito un billete a lisboa
cuánto cuesta una habitación grande para seis días
tienen una mesa para cuatro adultos el miércoles
he reservado una habitación doble para siete personas
queremos ver la playa el domingo
queremos ver la universidad mañana
quisiera una habitación doble para una noche
está el museo cerca de la torre
tienen una mesa para seis personas el martes
quisiera un billete a nueva york mañana
a qué hora abre la piscina esta noche
por favor despiérteme a las diez y media el lunes
nos vamos esta tarde a las dos en punto
a qué hora cierra la oficina de correos el miércoles
quisiera nueve billetes a parís la semana que viene
quisiera una mesa para cuatro adultos a mediodía
mi marido tomará un poco de pan con una cerveza fría
dejé mis gafas en la iglesia
nos vamos el viernes a las cinco en punto
nos vamos el lunes a las tres
necesitamos una habitación tranquila con balcón
quisiera una habitación individual para diez días
está el hospital lejos de aquí
quiero alquilar un coche el martes
estoy buscando el baño
tienen una mesa para siete adultos el viernes
cuánto cuesta una habitación doble para seis días
quisiera una mesa para una persona a las cuatro
estoy buscando el aeropuerto
podría llamar un taxi a las dos
quisiera un billete de ida y vuelta a lisboa hoy
nos vamos el lunes a las ocho y media
queremos ver la estación mañana
puedo dejar mis llaves aquí
a qué hora cierra la oficina de correos esta noche
por favor despiérteme a las tres el lunes
quisiera un billete a londres el viernes
quisiera un billete a barcelona el miércoles
quiero alquilar un coche el lunes
a qué hora cierra el restaurante mañana
quisiera una mesa para cuatro personas a mediodía
llegaremos el lunes a las tres en punto
he reservado una habitación grande para siete adultos
podría arreglar el teléfono hoy
la televisión de mi habitación no funciona
hay un vuelo a roma el viernes
quisiera el pollo y un zumo de naranja
podría llamar un taxi a las cuatro en punto
nos vamos el lunes a las dos
por favor despiérteme a las ocho el jueves
cuánto cuesta una habitación tranquila para diez noches
quisiera una habitación doble para una semana
quisiera una habitación barata para nueve noches
quisiera una habitación para cuatro días
tienen una habitación con dos camas
tienen una mesa para tres personas esta tarde
he reservado una habitación tranquila para cinco adultos
necesitamos una habitación individual con aire acondicionado
he reservado una habitación para siete personas
necesitamos una habitación grande con desayuno
necesito tres billetes a madrid
nos vamos el martes a las seis en punto
nos vamos la semana que viene a las siete y media
por favor despiérteme a mediodía la semana que viene
quisiera un billete a londres el sábado
podría arreglar la calefacción el jueves
tienen una mesa para diez personas hoy
no he pedido un poco de pan
está el comedor cerca de la universidad
no he pedido un helado
podría arreglar la luz esta noche
nos quedamos ocho noches
nos quedamos cuatro días
quisiera tres billetes a londres esta tarde
cómo llego a la estación
llegaremos el jueves a las nueve
quisiera una habitación tranquila para cinco días
por favor lléveme a la playa
podría llamar un taxi a las nueve
quisiera un poco de arroz y una botella de agua
cuánto cuesta una habitación individual para diez días
tienen una habitación tranquila con ducha
por favor despiérteme a las cuatro en punto el sábado
necesitamos una habitación con dos camas
dejé mis llaves en el hospital
tienen una mesa para tres personas esta noche
dejé mis llaves en el baño
podría arreglar la ducha el martes
he reservado una habitación barata para tres adultos
a qué hora abre la oficina de correos el miércoles
por favor despiérteme a las cinco en punto esta noche
nos vamos el miércoles a mediodía
quisiera una habitación tranquila para tres noches
he reservado una habitación barata para nueve personas
quisiera una mesa para seis personas a mediodía
está el baño cerca de la torre
quisiera un billete de ida y vuelta a madrid el miércoles
he reservado una habitación para dos adultos
está el comedor cerca de la iglesia
necesito comprar un periódico mañana
a qué hora abre el banco esta tarde
mi marido tomará una ensalada verde con una taza de té
quisiera dos billetes a parís esta noche
a qué hora abre la farmacia el martes
necesito cuatro billetes a lisboa
hay un vuelo a nueva york el viernes
queremos ver la catedral mañana
quisiera un billete de ida y vuelta a londres el jueves
el último autobús a londres sale a las seis
por favor despiérteme a las seis y media esta noche
hemos perdido el último autobús a parís
queremos ver la plaza mayor el sábado
necesito comprar un mapa el domingo
a qué hora abre la oficina de correos el domingo
nos vamos el martes a las tres y media
a qué hora abre el banco la semana que viene
quisiera una mesa para seis adultos a las tres y media
por favor despiérteme a las dos y media esta tarde
hemos perdido el último autobús a madrid
llegaremos la semana que viene a las dos en punto
tienen una habitación tranquila con desayuno
por favor despiérteme a mediodía el miércoles
podría llamar un taxi a las tres y media
mi marido tomará un helado con una copa de vino blanco
mi marido tomará una ensalada verde con una copa de vino blanco
llegaremos el martes a las siete en punto
podría arreglar el teléfono el lunes
quisiera siete billetes a barcelona el miércoles
quisiera siete billetes a barcelona la semana que viene
quisiera un billete a lisboa el jueves
necesito dos billetes a parís
por favor despiérteme a las siete y media esta noche
cuánto cuesta una habitación individual para siete noches
queremos ver la torre el lunes
necesito comprar sellos el jueves
he reservado una habitación para cinco adultos
por favor despiérteme a las ocho y media el viernes
estoy buscando la ciudad vieja
el primer vuelo a nueva york sale a las cuatro y media
nos vamos el miércoles a las dos
hay un vuelo a barcelona el martes
tienen una mesa para cuatro adultos el lunes
llegaremos el martes a las dos y media
quisiera una habitación doble para dos noches
queremos ver la estación el martes
a qué hora abre el museo el lunes
el primer vuelo a nueva york sale a las cinco
por favor despiérteme a las tres y media el domingo
necesito comprar pilas el miércoles
está el mercado cerca de la iglesia
a qué hora cierra el mercado el lunes
por favor despiérteme a las seis hoy
queremos ver la plaza mayor el martes
tienen una mesa para cuatro adultos el jueves
quisiera una habitación individual para cinco noches
necesito comprar un paraguas mañana
hay un vuelo a nueva york el lunes
nos vamos la semana que viene a las cinco
quisiera una mesa para ocho personas a mediodía
llegaremos el sábado a las siete y media
cuánto cuesta una habitación para tres noches
nos vamos el miércoles a las ocho en punto
el tren a parís sale a las dos en punto
por favor despiérteme a mediodía mañana
quisiera nueve billetes a roma el sábado
necesitamos una habitación con vistas al mar
por favor despiérteme a las tres hoy
he reservado una habitación tranquila para ocho personas
a qué hora cierra la farmacia el domingo
a qué hora cierra el mercado esta noche
queremos ver la plaza mayor esta noche
quisiera ocho billetes a nueva york el sábado
dejé mis gafas en el baño
hemos perdido el próximo tren a londres
podría arreglar la cerradura mañana
por favor despiérteme a las ocho y media el lunes
necesito comprar un paraguas el jueves
he reservado una habitación barata para siete adultos
quisiera una mesa para una persona a mediodía
cuánto cuesta una botella de agua
podemos ir a pie a la ciudad vieja
quisiera una ensalada verde y una copa de vino blanco
quisiera una mesa para dos adultos a las cinco y media
he reservado una habitación doble para tres adultos
he reservado una habitación para una persona
cuándo sale el barco a madrid
llegaremos hoy a las cuatro y media
estoy buscando el museo
necesito comprar sellos el sábado
el tren a parís sale a las ocho
está el banco cerca de la catedral
está el hospital cerca de la estación
necesito nueve billetes a barcelona
dejé mi pasaporte en la piscina
tienen una mesa para diez adultos la semana que viene
estoy buscando el banco
por favor despiérteme a las cuatro en punto el lunes
está la piscina cerca de la estación
está la playa lejos de aquí
quisiera una habitación tranquila para diez noches
quisiera una mesa para dos personas a mediodía
podría llamar un taxi a las ocho
quisiera una mesa para una persona a las siete y media
he reservado una habitación barata para dos adultos
cuándo sale el primer vuelo a nueva york
cuánto cuesta una habitación individual para ocho días
podría arreglar la televisión hoy
a qué hora cierra el banco el jueves
tienen una mesa para nueve adultos el domingo
por favor lléveme a la torre
dónde puedo comprar fruta fresca
he reservado una habitación barata para cuatro personas
dejé mi cartera en la estación
está el hospital cerca de la iglesia
necesito comprar pilas mañana
tienen una mesa para diez personas el domingo
nos vamos esta tarde a las nueve en punto
por favor despiérteme a las siete el domingo
tienen una mesa para siete personas el sábado
necesitamos una habitación individual con balcón
quisiera una mesa para una persona a las siete en punto
hemos perdido el tren a madrid
el primer vuelo a barcelona sale a las ocho y media
cómo llego a la ciudad vieja
quisiera una habitación tranquila para diez días
necesito comprar fruta fresca el miércoles
quisiera una mesa para ocho adultos a las cinco y media
hay un vuelo a londres el sábado
cuándo sale el próximo tren a londres
cuándo sale el tren a lisboa
he reservado una habitación para cinco personas
tienen una mesa para diez adultos esta tarde
llegaremos el domingo a las ocho en punto
quisiera una mesa para diez personas a las tres en punto
he reservado una habitación para ocho adultos
he reservado una habitación para nueve personas
tienen una habitación grande con ducha
a qué hora cierra la oficina de correos el lunes
quisiera una mesa para ocho adultos a las nueve en punto
estamos buscando la oficina de correos
cómo llego a la playa
quisiera una habitación grande para tres noches
mi marido tomará un helado con un zumo de naranja
he reservado una habitación tranquila para diez personas
nos vamos la semana que viene a las diez en punto
llegaremos el sábado a las ocho
nos vamos el lunes a las siete y media
nos vamos esta tarde a las cinco
tienen una mesa para diez adultos el lunes
quisiera una habitación individual para ocho noches
dónde está la torre
llegaremos el lunes a las siete en punto
venden un periódico
mi marido tomará un bocadillo de queso con un café
podría arreglar la televisión el martes
a qué hora abre la oficina de correos hoy
por favor despiérteme a las diez en punto esta noche
nos vamos el lunes a las seis y media
he reservado una habitación individual para ocho personas
a qué hora cierra el museo hoy
quisiera dos billetes a barcelona el viernes
nos vamos el viernes a las cinco
está el aeropuerto cerca de la universidad
a qué hora abre la farmacia el jueves
he reservado una habitación tranquila para nueve personas
nos vamos el sábado a las tres y media
podría llamar un taxi a las dos y media
mi marido tomará un poco de arroz con un café
está la catedral cerca de la ciudad vieja
quisiera una mesa para ocho personas a las cuatro y media
estoy buscando la plaza mayor
por favor despiérteme a las dos en punto esta tarde
por favor despiérteme a las tres en punto el lunes
quisiera un poco de arroz y una copa de vino blanco
a qué hora cierra la piscina hoy
necesito cinco billetes a parís
nos quedamos dos noches
a qué hora abre el mercado mañana
está el comedor lejos de aquí
quisiera un billete de primera clase a parís el martes
podría arreglar la cerradura el viernes
estamos buscando el aeropuerto
cuándo sale el barco a lisboa
queremos ver la playa mañana
a qué hora abre el banco mañana
necesitamos una habitación doble con aire acondicionado
queremos ver la universidad esta tarde
necesito comprar fruta fresca hoy
nos vamos la semana que viene a las cuatro
hemos perdido el próximo tren a parís
hemos perdido el último autobús a barcelona
está la estación lejos de aquí
nos vamos el sábado a las siete
quisiera una habitación grande para ocho días
necesito comprar un periódico la semana que viene
necesitamos una habitación grande con aire acondicionado
quisiera el pescado y una cerveza fría
tienen una habitación doble con dos camas
llegaremos mañana a mediodía
